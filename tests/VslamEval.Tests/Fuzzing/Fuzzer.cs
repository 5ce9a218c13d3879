namespace VslamEval.Tests.Fuzzing;

/// <summary>A mutation that ended neither in a result nor in exit code 2.</summary>
/// <param name="Seed">The seed of its <see cref="Mutator"/>.</param>
/// <param name="Input">The mutated file.</param>
/// <param name="Error">What was thrown. A <see cref="TimeoutException"/> stands for a hang.</param>
internal sealed record FuzzFailure(int Seed, byte[] Input, Exception Error);

/// <summary>How the mutations of one target ended.</summary>
internal sealed record FuzzReport(int Results, int Refusals, IReadOnlyList<FuzzFailure> Failures);

/// <summary>
/// Gives a target mutations of its file. The test runs it briefly, and <c>scripts/bench fuzz</c> for long.
/// </summary>
internal static class Fuzzer
{
    /// <summary>Each read takes milliseconds, so that even a busy machine comes nowhere near this.</summary>
    private static readonly TimeSpan HangAfter = TimeSpan.FromSeconds(60);

    /// <summary>Reads one mutation for each seed, and then the file as it was, which must succeed.</summary>
    public static async Task<FuzzReport> RunAsync(FuzzWorkspace workspace, FuzzTarget target, IEnumerable<int> seeds)
    {
        var path = workspace[target.File];
        var original = await File.ReadAllBytesAsync(path);

        var results = 0;
        var refusals = 0;
        var failures = new List<FuzzFailure>();
        foreach (var seed in seeds.TakeWhile(_ => failures is not [.., { Error: TimeoutException }]))
        {
            var input = new Mutator(seed).Mutate(original);
            await File.WriteAllBytesAsync(path, input);
            try
            {
                await ReadAsync(workspace, target);
                results++;
            }
            catch (InputException)
            {
                refusals++;
            }
            catch (Exception error)
            {
                failures.Add(new FuzzFailure(seed, input, error));
            }
        }

        // No mutation may leave anything behind that stands in the way of the mended file.
        await File.WriteAllBytesAsync(path, original);
        await ReadAsync(workspace, target);
        return new FuzzReport(results, refusals, failures);
    }

    private static Task ReadAsync(FuzzWorkspace workspace, FuzzTarget target)
    {
        workspace.ClearOutput();
        return Task.Run(() => target.Read(workspace)).WaitAsync(HangAfter);
    }
}
