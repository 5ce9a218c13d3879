using VslamEval.Files;
using VslamEval.Files.Tables;

namespace VslamEval.Datasets.Bundles;

/// <summary>Opens a bundle adjustment problem, and tells BAL's format from Bundler's.</summary>
internal static class ProblemLoader
{
    public static BalFile Load(string path)
    {
        if (IsCompressed(path))
        {
            throw new Place(path).Error("the file is compressed. Unpack it first, with bunzip2 or gunzip.");
        }

        var isBundler = IsBundler(path);
        using var rows = OpenTable(path).Rows().GetEnumerator();
        var numbers = new NumberStream(path, rows, isBundler ? "Bundler" : "BAL");
        return Limits.WithinMemory(new Place(path), () =>
            isBundler ? BundlerReader.Read(numbers) : BalReader.Read(numbers)
        );
    }

    /// <summary>Line breaks mean nothing here, so a line may hold as many numbers as fit.</summary>
    private static TextTable OpenTable(string path) => new(path) { MaxColumns = Limits.LineLength };

    private static bool IsCompressed(string path)
    {
        using var stream = TextFile.OpenBytes(path);
        var first = stream.ReadByte();
        var second = stream.ReadByte();
        var isBzip2 = first == 'B' && second == 'Z';
        var isGzip = first == 0x1F && second == 0x8B;
        return isBzip2 || isGzip;
    }

    /// <summary>Bundler's title says so. Without it, two counts before a line of three numbers do.</summary>
    private static bool IsBundler(string path)
    {
        var table = OpenTable(path);
        var firstRows = table.Rows().Take(2).ToList();
        var title = table.Header.FirstOrDefault(line => line.StartsWith(BundlerReader.Title, StringComparison.Ordinal));
        if (title is not null && !title.Contains(BundlerReader.Version, StringComparison.Ordinal))
        {
            throw new Place(path).Error(
                $"this is Bundler's \"{Excerpt.Of(title)}\", and only {BundlerReader.Version} is read. Export that."
            );
        }

        return title is not null || firstRows is [{ Cells.Length: 2 }, { Cells.Length: 3 }];
    }
}
