namespace VslamEval.Processes;

/// <summary>The <c>command</c> element: a program and its arguments, as a list that no shell sees.</summary>
internal sealed class CommandLine
{
    public CommandLine(Element element)
    {
        var name = element.Allow(["program"], ["argument"]).Text("program");
        Program = name.Contains('/')
            ? Own(element, "program")
            : ChildProcess.Find(name)
                ?? throw element.Error(
                    $"the program \"{name}\" is not on the PATH. Install it, or write ./{name} for one beside this file."
                );
        Arguments =
        [
            .. element.Children.Select(argument =>
                argument.Allow(["value", "file"]).Has("file") ? Own(argument, "file") : argument.Text("value")
            ),
        ];
    }

    public string Program { get; }

    public List<string> Arguments { get; }

    /// <summary>The user's own files among them, which count as the command's code.</summary>
    public List<string> Files { get; } = [];

    private string Own(Element element, string attribute)
    {
        var path = element.FilePath(attribute);
        Files.Add(
            File.Exists(path)
                ? path
                : throw element.Error($"no file \"{path}\". Check the path, which starts at the file that holds it.")
        );
        return Path.GetFullPath(path);
    }
}
