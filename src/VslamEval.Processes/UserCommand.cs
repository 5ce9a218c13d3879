using VslamEval.Files.Xml;

namespace VslamEval.Processes;

/// <summary>
/// A program and its arguments, as the user gave them in a <c>command</c> element. They stay a list, which no shell
/// ever interprets.
/// </summary>
internal sealed class UserCommand
{
    /// <summary>Reads the element, and checks that the program and the files that it names exist.</summary>
    public UserCommand(Element element)
    {
        element.Allow(["program"], ["argument"]);
        Program = ReadProgram(element);
        foreach (var argument in element.Children)
        {
            Arguments.Add(ReadArgument(argument));
        }
    }

    /// <summary>The full path of the program.</summary>
    public string Program { get; }

    public List<string> Arguments { get; } = [];

    /// <summary>The user's own files among the program and its arguments, which count as the command's code.</summary>
    public List<string> Files { get; } = [];

    /// <summary>As in a shell, a name with a slash is a path, and any other is looked up on the PATH.</summary>
    private string ReadProgram(Element element)
    {
        var name = element.Text("program");
        if (name.Contains('/'))
        {
            return AddFile(element, "program");
        }

        return ChildProcess.Find(name)
            ?? throw element.Error(
                $"the program \"{name}\" is not on the PATH. Install it, or write ./{name} for one beside this file."
            );
    }

    private string ReadArgument(Element argument)
    {
        argument.Allow(["value", "file"]);
        if (argument.Has("file"))
        {
            return AddFile(argument, "file");
        }

        return argument.Text("value");
    }

    /// <summary>Adds the file that an attribute names to <see cref="Files"/>, and returns its full path.</summary>
    private string AddFile(Element element, string attribute)
    {
        var path = element.FilePath(attribute);
        if (!File.Exists(path))
        {
            throw element.Error($"no file \"{path}\". Check the path, which starts at the file that holds it.");
        }

        Files.Add(path);
        return Path.GetFullPath(path);
    }
}
