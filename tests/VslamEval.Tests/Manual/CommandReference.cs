using System.CommandLine;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace VslamEval.Tests.Manual;

/// <summary>Writes the manual's command reference from the parser's own tree of commands.</summary>
internal sealed partial class CommandReference
{
    private const string Introduction = """
        # Command reference

        <!-- scripts/make-reference writes this page from the parser. Edit the help texts in src/VslamEval.Cli. -->

        This page lists every command with its arguments and options, as `vslameval COMMAND --help` does.
        [Commands](../commands.md) explains the exit codes, the JSON output and the limits.

        """;

    private readonly StringBuilder _page = new();

    public static string Of(RootCommand root)
    {
        var commands = Descendants(root).ToList();

        var reference = new CommandReference();
        reference.WriteLine(Introduction);
        reference.WriteOverview(commands);
        reference.WriteLine("## Options of every command\n");
        reference.WriteOptions(root.Options.Where(option => option.Recursive));
        foreach (var command in commands)
        {
            reference.WriteCommand(command);
        }

        return reference._page.ToString().TrimEnd() + "\n";
    }

    /// <summary>The words that name a command after <c>vslameval</c>, such as "import tum".</summary>
    private static string FullName(Command command)
    {
        var parent = command.Parents.OfType<Command>().Single();
        return parent is RootCommand ? command.Name : $"{FullName(parent)} {command.Name}";
    }

    private static IEnumerable<Command> Descendants(Command parent) =>
        parent.Subcommands.SelectMany(command => Descendants(command).Prepend(command));

    private static string Usage(Command command)
    {
        List<string> words = ["vslameval", FullName(command)];
        if (command.Subcommands.Count > 0)
        {
            words.Add(string.Join('|', command.Subcommands.Select(subcommand => subcommand.Name)));
            words.Add("...");
        }

        // What follows a -- is no longer parsed, so it has to come after the options.
        var isLast = command.Arguments.ToLookup(argument => argument.Name.StartsWith('-'));
        words.AddRange(isLast[false].Select(Synopsis));
        words.AddRange(command.Options.Where(option => option.Required).Select(Synopsis));
        if (command.Options.Any(option => !option.Required))
        {
            words.Add("[OPTION]...");
        }

        words.AddRange(isLast[true].Select(Synopsis));
        return string.Join(' ', words);
    }

    private static string Synopsis(Argument argument)
    {
        var name = argument.Arity.MaximumNumberOfValues > 1 ? $"{argument.Name}..." : argument.Name;
        return argument.Arity.MinimumNumberOfValues == 0 ? $"[{name}]" : name;
    }

    private static string Synopsis(Option option)
    {
        var names = string.Join(", ", option.Aliases.Where(alias => alias.StartsWith('-')).Prepend(option.Name));
        var isSwitch = option.Arity.MaximumNumberOfValues == 0 || option.ValueType == typeof(bool);
        return isSwitch ? names : $"{names} {option.HelpName ?? "VALUE"}";
    }

    /// <summary>A help text states its default at its end, unless the parser itself supplies the value.</summary>
    private static string DefaultOf(Option option)
    {
        if (option.Required)
        {
            return "required";
        }

        var stated = StatedDefault().Match(option.Description ?? "");
        if (stated.Success)
        {
            return Escape(stated.Groups["value"].Value);
        }

        var isSupplied = option.HasDefaultValue && option.ValueType != typeof(bool);
        return isSupplied ? Escape(Convert.ToString(option.GetDefaultValue(), CultureInfo.InvariantCulture)!) : "";
    }

    private static string Sentence(string? helpText) => Escape(helpText ?? "").TrimEnd('.') + ".";

    /// <summary>Sets options as code, and keeps the rest of a help text from being read as Markdown.</summary>
    private static string Escape(string text) =>
        CodeOrMarkup()
            .Replace(text, match => match.Value[0] switch
                {
                    '`' => match.Value,
                    '-' => $"`{match.Value}`",
                    _ => $"\\{match.Value}",
                });

    [GeneratedRegex(@"`[^`]*`|--[a-z][a-z0-9=-]*|[<*_\[]")]
    private static partial Regex CodeOrMarkup();

    [GeneratedRegex(@"\s*\[default: (?<value>.*)\]$")]
    private static partial Regex StatedDefault();

    private void WriteOverview(List<Command> commands)
    {
        WriteHeader("command", "purpose");
        foreach (var command in commands)
        {
            var name = FullName(command);
            WriteRow($"[`{name}`](#{MarkdownPage.AnchorOf(name)})", Sentence(command.Description));
        }

        WriteLine();
    }

    private void WriteCommand(Command command)
    {
        WriteLine($"## {FullName(command)}\n");
        WriteLine($"{Sentence(command.Description)}\n");
        WriteLine($"```text\n{Usage(command)}\n```\n");
        if (command.Arguments.Count > 0)
        {
            WriteArguments(command.Arguments);
        }

        if (command.Options.Count > 0)
        {
            WriteOptions(command.Options);
        }
    }

    private void WriteArguments(IEnumerable<Argument> arguments)
    {
        WriteHeader("argument", "meaning");
        foreach (var argument in arguments)
        {
            WriteRow($"`{argument.Name}`", Sentence(argument.Description));
        }

        WriteLine();
    }

    private void WriteOptions(IEnumerable<Option> options)
    {
        WriteHeader("option", "meaning", "default");
        foreach (var option in options)
        {
            var meaning = StatedDefault().Replace(option.Description ?? "", "");
            WriteRow($"`{Synopsis(option)}`", Sentence(meaning), DefaultOf(option));
        }

        WriteLine();
    }

    private void WriteHeader(params string[] titles)
    {
        WriteRow(titles);
        WriteLine("|" + string.Concat(titles.Select(_ => "---|")));
    }

    private void WriteRow(params string[] cells)
    {
        var escaped = cells.Select(cell => cell.Replace("|", "\\|", StringComparison.Ordinal));
        WriteLine($"| {string.Join(" | ", escaped)} |");
    }

    private void WriteLine(string line = "") => _page.Append(line).Append('\n');
}
