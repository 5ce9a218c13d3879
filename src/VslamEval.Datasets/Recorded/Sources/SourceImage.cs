namespace VslamEval.Datasets.Recorded.Sources;

/// <summary>An image file of a recording, with what its name or its list says of when it was taken.</summary>
/// <param name="Path">The file.</param>
internal sealed record SourceImage(string Path)
{
    /// <summary>Its frame number. The images of one camera all have one, or none has.</summary>
    public long? Number { get; init; }

    /// <summary>Its time. The images of one camera all have one, or none has.</summary>
    public Timestamp? Time { get; init; }
}
