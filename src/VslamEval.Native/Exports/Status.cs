namespace VslamEval.Native.Exports;

/// <summary>What every exported function returns. The numbers are those of <c>vslameval.h</c>.</summary>
internal enum Status
{
    Ok = 0,

    /// <summary>No frame is left.</summary>
    End = 1,

    /// <summary>A file or a parameter needs correcting by its author.</summary>
    BadInput = -1,

    /// <summary>A value, an id, a pointer or a handle is wrong.</summary>
    BadArgument = -2,

    /// <summary>The call came at the wrong time, such as a pose outside a frame.</summary>
    OutOfTurn = -3,

    /// <summary>Something else went wrong, such as a full disk.</summary>
    Failed = -4,
}
