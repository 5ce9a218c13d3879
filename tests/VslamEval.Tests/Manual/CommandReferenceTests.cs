using System.CommandLine;
using VslamEval.Cli;

namespace VslamEval.Tests.Manual;

public sealed class CommandReferenceTests
{
    /// <summary>With this variable, <c>scripts/make-reference</c> has the page written before it is compared.</summary>
    private const string WriteVariable = "VSLAMEVAL_WRITE_REFERENCE";

    [Fact]
    public void The_command_reference_is_what_the_parser_gives()
    {
        var path = Path.Combine(Sandbox.Checkout, "docs/reference/commands.md");
        var expected = CommandReference.Of(Program.CreateCommands());
        if (Environment.GetEnvironmentVariable(WriteVariable) is not null)
        {
            File.WriteAllText(path, expected);
        }

        Assert.True(expected == File.ReadAllText(path), $"{path} is out of date. Run scripts/make-reference.");
    }

    [Fact]
    public void Every_command_argument_and_option_has_a_help_text()
    {
        var undescribed = SymbolsOf(Program.CreateCommands())
            .Where(symbol => string.IsNullOrWhiteSpace(symbol.Description))
            .Select(symbol => symbol.Name);

        Assert.Empty(undescribed);
    }

    [Fact]
    public void A_nested_command_gets_its_usage_its_defaults_and_its_help_as_plain_text()
    {
        var leaf = new Command("leaf", "Do it")
        {
            new Argument<string[]>("A|B") { Description = "Inputs", Arity = ArgumentArity.OneOrMore },
            new Option<string>("--out")
            {
                Description = "Where",
                HelpName = "DIR",
                Required = true,
            },
            new Option<string>("--to") { Description = "As --out, for *.png [default: x/<name>]", HelpName = "DIR" },
            new Option<int>("--size")
            {
                Description = "How many",
                HelpName = "N",
                DefaultValueFactory = _ => 7,
            },
        };

        var lines = CommandReference.Of([new Command("branch", "Choose") { leaf }]).Split('\n');

        Assert.Contains("| [`branch leaf`](#branch-leaf) | Do it. |", lines);
        Assert.Contains("vslameval branch leaf A|B... --out DIR [OPTION]...", lines);
        Assert.Contains(@"| `A\|B` | Inputs. |", lines);
        Assert.Contains("| `--out DIR` | Where. | required |", lines);
        Assert.Contains(@"| `--to DIR` | As `--out`, for \*.png. | x/\<name> |", lines);
        Assert.Contains("| `--size N` | How many. | 7 |", lines);
    }

    private static IEnumerable<Symbol> SymbolsOf(Command command) =>
        [command, .. command.Arguments, .. command.Options, .. command.Subcommands.SelectMany(SymbolsOf)];
}
