using CliWrap;

namespace VslamEval.Tests.Cli;

/// <summary>
/// The tool refuses what passes a limit before that fills its memory. A heap of 512 MiB must be enough, and a smaller
/// one lets smaller files show the same.
/// </summary>
public sealed class SmallHeapTests : IDisposable
{
    private const string LogStart = "<slamLog version=\"1\" sequence=\"../s\">\n";

    private readonly Sandbox _box = new();

    public SmallHeapTests()
    {
        MadeSequence.Still(_box["s"], frames: 2);
    }

    [Fact]
    public async Task A_log_with_a_huge_attribute_is_refused_with_its_file_and_line()
    {
        var start = $"{LogStart}<frame index=\"0\"><value number=\"1\" name=\"";
        _box.WriteRepeated("log/log.xml", start, new string('a', 1_000_000), 50, "\"/></frame></slamLog>");

        var result = await Tool(heapMebibytes: 512, "evaluate", "log").EndsWithAsync(2);

        Assert.Contains("log.xml:2: a tag, a text or a comment here has more than the limit", result.StandardError);
    }

    [Fact]
    public async Task A_setup_of_millions_of_elements_is_refused_by_its_limit_and_not_by_the_memory()
    {
        _box.WriteRepeated("setup.xml", "<setup><trajectory>", "<a/>", 4_000_000, "</trajectory></setup>");

        var result = await Tool(heapMebibytes: 128, "render", "setup.xml", "--out", "out").EndsWithAsync(2);

        Assert.Contains("setup.xml:1: this <setup> has more than the limit of 4,000,000", result.StandardError);
    }

    [Fact]
    public async Task Final_poses_that_would_not_fit_as_elements_are_read_to_their_end()
    {
        var start = $"{LogStart}<frame index=\"0\"/><final>";
        const string Pose = "<pose frame=\"0\" x=\"nan\" y=\"0\" z=\"0\" qw=\"1\" qx=\"0\" qy=\"0\" qz=\"0\"/>";
        _box.WriteRepeated("log/log.xml", start, Pose, 400_000, "<end/></final></slamLog>");

        var result = await Tool(heapMebibytes: 128, "score", "s", "log").EndsWithAsync(2);

        Assert.Contains("<final> holds no element <end>", result.StandardError);
    }

    [Fact]
    public async Task A_file_within_the_limits_that_does_not_fit_is_named_with_the_memory_at_hand()
    {
        Bulk.PadWithZeros(_box.Write("problem.txt", "1 1 20000000\n"), 200_000_000);

        var result = await Tool(heapMebibytes: 128, "adjust", "problem.txt").EndsWithAsync(2);

        Assert.Contains("problem.txt: memory ran out in reading this, at the limit of 128 MiB", result.StandardError);
    }

    public void Dispose() => _box.Dispose();

    private Command Tool(long heapMebibytes, params string[] arguments) =>
        _box.Tool(arguments)
            .WithEnvironmentVariables(variables =>
                variables.Set("DOTNET_GCHeapHardLimit", $"0x{heapMebibytes << 20:X}")
            );
}
