using VslamEval.Evaluation.Summary;

namespace VslamEval.Tests.Evaluation;

/// <summary>The limits of the JSON that a user's step adds to the summary.</summary>
public sealed class UserJsonLimitTests : IDisposable
{
    private readonly Sandbox _box = new();

    [Fact]
    public void Sixty_levels_are_read_and_one_more_is_refused()
    {
        var atLimit = _box.WriteRepeated("at.json", "", "[", 60, new string(']', 60));
        var beyond = _box.WriteRepeated("beyond.json", "", "[\n", 100_000, "");

        Assert.Equal(_box.Read("at.json"), UserJson.Load(atLimit)!.ToJsonString());
        Bulk.IsRefused(() => UserJson.Load(beyond), $"{beyond}:61", "limit of 60 levels");
    }

    [Fact]
    public void A_string_or_a_file_that_is_too_long_is_refused()
    {
        var longString = _box.WriteRepeated("string.json", "{\n\"a\": \"", "x", 2_097_153, "\"}");
        var largeFile = _box.Write("large.json", "[");
        Bulk.PadWithZeros(largeFile, (64 << 20) + 1);

        Bulk.IsRefused(() => UserJson.Load(longString), $"{longString}:2", "limit of 2,097,152 characters");
        Bulk.IsRefused(() => UserJson.Load(largeFile), largeFile, "limit of 64 MiB");
    }

    public void Dispose() => _box.Dispose();
}
