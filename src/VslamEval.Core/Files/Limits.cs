using System.Globalization;

namespace VslamEval.Files;

/// <summary>
/// How much a reader of text takes in at once. Each limit lies far above what honest files hold, and low enough that a
/// damaged or mistaken file is refused before it fills the memory. <c>docs/commands.md</c> states them for users.
/// </summary>
internal static class Limits
{
    /// <summary>
    /// The characters of an attribute's value, a JSON string, or a word or a string of POV-Ray source. The longest
    /// command line that Linux starts by default fits, since a run records its command.
    /// </summary>
    public const int ValueLength = 1 << 21;

    /// <summary>The characters of the name of an XML element or attribute.</summary>
    public const int NameLength = 1_000;

    /// <summary>The characters from one <c>&lt;</c> of XML to the next. Two of the longest values fit.</summary>
    public const int MarkupLength = 5_000_000;

    /// <summary>The attributes of an XML element, or the keys of a map in a YAML file.</summary>
    public const int Attributes = 1_000;

    /// <summary>The elements inside one that is read as a whole, such as a log's frame or a setup.</summary>
    public const int Elements = 4_000_000;

    /// <summary>The nesting of XML elements. It bounds a recursion, and none of our formats comes near it.</summary>
    public const int XmlDepth = 16;

    /// <summary>The size of an XML file that is held in memory, such as a setup.</summary>
    public const int XmlFileMebibytes = 512;

    /// <summary>The warnings that a log stores.</summary>
    public const int LogWarnings = 1_000_000;

    /// <summary>The characters of a line of a table, a list or a journal.</summary>
    public const int LineLength = 1 << 20;

    /// <summary>The cells in a row of a table.</summary>
    public const int Columns = 10_000;

    /// <summary>The titles and comments above a table's first row, which are kept for the columns' names.</summary>
    public const int HeaderLines = 1_000_000;

    /// <summary>The characters of all the <see cref="HeaderLines"/>.</summary>
    public const int HeaderLength = 50_000_000;

    /// <summary>The zeros that a power cut may have left at the end of a file, and that count as its end.</summary>
    public const int TrailingZeros = 1 << 30;

    /// <summary>The size of another tool's calibration, such as a <c>sensor.yaml</c> or a <c>calib.txt</c>.</summary>
    public const int CalibrationFileMebibytes = 1;

    /// <summary>The nesting of YAML's lists and maps. It bounds a recursion.</summary>
    public const int YamlDepth = 16;

    /// <summary>The characters of a YAML file's values, with each alias counted as what it stands for.</summary>
    public const int YamlExpandedSize = 4_000_000;

    /// <summary>The cameras, the points or the observations of a BAL file.</summary>
    public const int BalItems = 30_000_000;

    /// <summary>The size of a JSON file that a user's step adds to the summary.</summary>
    public const int JsonFileMebibytes = 64;

    /// <summary>The nesting of such a file. The summary adds levels, and its serializer stops at 64.</summary>
    public const int JsonDepth = 60;

    /// <summary>How many numbers of a user's steps become columns of a comparison.</summary>
    public const int StepColumns = 100;

    /// <summary>The size of a file of POV-Ray source, which has to fit into one string.</summary>
    public const int SceneFileMebibytes = 1000;

    /// <summary>The nesting of braces, parentheses or directives. POV-Ray's own tables hold 200 levels.</summary>
    public const int SceneDepth = 2_000;

    private const long Mebibyte = 1 << 20;

    /// <summary>Creates the error for something that passes a limit, for the caller to throw.</summary>
    /// <param name="place">Where it starts.</param>
    /// <param name="subject">What it is, as in "this line".</param>
    /// <param name="limit">The limit.</param>
    /// <param name="unit">What the limit counts, as in "characters".</param>
    /// <param name="remedy">A sentence that says what to do.</param>
    public static InputException Error(Place place, string subject, int limit, string unit, string remedy) =>
        place.Error($"{subject} has more than the limit of {Format(limit)} {unit}. {remedy}");

    /// <summary>Writes a limit with its thousands grouped, the same in every locale.</summary>
    public static string Format(long limit) => limit.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>Refuses a file that is larger than a limit, without reading it.</summary>
    public static void RequireFileSize(string path, int mebibytes, string remedy)
    {
        using var file = TextFile.OpenBytes(path);
        if (file.Length > mebibytes * Mebibyte)
        {
            throw new Place(path).Error($"the file is larger than the limit of {Format(mebibytes)} MiB. {remedy}");
        }
    }

    /// <summary>
    /// Runs a reader that keeps what it reads. A file within all limits can still be too much for the memory at hand,
    /// and the error then names that file.
    /// </summary>
    public static T WithinMemory<T>(Place place, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (OutOfMemoryException e)
        {
            throw OutOfMemory(place, e);
        }
    }

    /// <summary>Creates the error for memory that ran out while a file was read, for the caller to throw.</summary>
    public static InputException OutOfMemory(Place place, OutOfMemoryException cause) =>
        new($"{place}: memory ran out in reading this, {MemoryAdvice("Make the file smaller")}", cause);

    /// <summary>Ends a message that memory ran out, with the process's limit and the remedies.</summary>
    public static string MemoryAdvice(string firstRemedy)
    {
        var mebibytes = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / Mebibyte;
        return $"at the limit of {Format(mebibytes)} MiB that the process has. {firstRemedy}, or allow more memory in "
            + "the job, the container or DOTNET_GCHeapHardLimit.";
    }
}
