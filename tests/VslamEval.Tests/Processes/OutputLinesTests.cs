using System.Text;
using VslamEval.Processes;

namespace VslamEval.Tests.Processes;

/// <summary>What a program prints is read in bounded memory.</summary>
public sealed class OutputLinesTests : IDisposable
{
    private readonly Sandbox _box = new();

    [Fact]
    public async Task Every_kind_of_line_end_ends_a_line_and_a_long_line_is_cut()
    {
        var longLine = new string('x', 3 * OutputLines.MaxLength);
        using var printed = new MemoryStream(Encoding.UTF8.GetBytes($"a\r\nb\rc\n\n{longLine}\nlast"));
        var lines = new List<string>();

        await OutputLines.To(lines.Add).CopyFromAsync(printed);

        Assert.Equal(["a", "b", "c", "", longLine[..OutputLines.MaxLength], "last"], lines);
    }

    [Fact]
    public void The_end_of_an_output_is_quoted_whatever_stands_before_it()
    {
        var file = _box.Write("output.txt", new string('x', 1_000_000) + "\nSegmentation fault\n");

        var quoted = OutputLines.QuoteEnd(file, lineCount: 5);

        Assert.Equal($"  {new string('x', OutputLines.MaxLength)}\n  Segmentation fault", quoted);
    }

    public void Dispose() => _box.Dispose();
}
