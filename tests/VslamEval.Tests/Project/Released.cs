namespace VslamEval.Tests.Project;

/// <summary>
/// The lists of what users' programs may rely on. Each release has a folder of them in <c>tests/fixtures/releases</c>,
/// which is never edited.
/// </summary>
internal static class Released
{
    /// <summary>The lines of one list from all releases, without the comments.</summary>
    public static List<string> Lines(string fileName)
    {
        var releases = Path.Combine(Sandbox.Checkout, "tests/fixtures/releases");
        var lines = Directory
            .GetFiles(releases, fileName, SearchOption.AllDirectories)
            .Order(StringComparer.Ordinal)
            .SelectMany(File.ReadLines)
            .Where(line => line.Length > 0 && !line.StartsWith('#'))
            .ToList();
        Assert.NotEmpty(lines);
        return lines;
    }

    /// <summary>
    /// Reads a list in which a line "$ ARGUMENTS" is a command, and the lines below it are about that.
    /// </summary>
    public static List<ReleasedCommand> Commands(string fileName)
    {
        var commands = new List<ReleasedCommand>();
        foreach (var line in Lines(fileName))
        {
            if (line.StartsWith('$'))
            {
                var arguments = line[1..].Split(' ', StringSplitOptions.RemoveEmptyEntries);
                commands.Add(new ReleasedCommand(arguments, Names: []));
            }
            else
            {
                commands[^1].Names.Add(line);
            }
        }

        return commands;
    }
}

/// <summary>A command of the tool, with its released options or JSON keys.</summary>
internal sealed record ReleasedCommand(string[] Arguments, List<string> Names)
{
    /// <summary>Describes each released name that is not among those of today.</summary>
    public IEnumerable<string> MissingFrom(IEnumerable<string> current) =>
        Names.Except(current).Select(name => $"{string.Join(' ', Arguments)}: {name}");
}
