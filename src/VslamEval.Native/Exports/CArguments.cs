using System.Runtime.InteropServices;

namespace VslamEval.Native.Exports;

/// <summary>Reads what a C caller has passed. A null where a value is needed becomes an error that names it.</summary>
internal static unsafe class CArguments
{
    public static void RequirePointer(void* pointer, string name)
    {
        if (pointer == null)
        {
            throw new ArgumentException($"The pointer {name} is null.");
        }
    }

    public static string RequireText(nint text, string name) =>
        Marshal.PtrToStringUTF8(text) ?? throw new ArgumentException($"The string {name} is null.");

    /// <summary>Reads a path. Null means the one that <c>vslameval run</c> has put in the environment.</summary>
    public static string PathOrVariable(nint path, string variable)
    {
        var given = Marshal.PtrToStringUTF8(path) ?? Environment.GetEnvironmentVariable(variable);
        if (given is null)
        {
            throw new ArgumentException(
                $"No path was given, and {variable} is not set. "
                    + "Pass a path, or start this program with `vslameval run`."
            );
        }

        return given;
    }

    public static double? OptionalNumber(double* number) => number == null ? null : *number;

    /// <summary>Reads a square matrix by rows. Null gives an empty span, which means no covariance.</summary>
    public static ReadOnlySpan<double> OptionalCovariance(double* numbers, int dimension) =>
        numbers == null ? [] : new ReadOnlySpan<double>(numbers, dimension * dimension);
}
