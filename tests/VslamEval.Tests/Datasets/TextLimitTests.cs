using VslamEval.Datasets.Bundles;
using VslamEval.Datasets.Recorded.Layouts;

namespace VslamEval.Tests.Datasets;

/// <summary>The limits of calibration files and of BAL files.</summary>
public sealed class TextLimitTests : IDisposable
{
    private readonly Sandbox _box = new();

    [Fact]
    public void A_sensor_file_that_is_too_large_or_has_too_many_keys_is_refused()
    {
        var large = _box.WriteRepeated("large.yaml", "comment: ", "x", 1 << 20, "\n");
        var manyKeys = _box.WriteRepeated("keys.yaml", "", "key: 1\n", 100_000, "");

        Bulk.IsRefused(() => EurocSensorFile.ReadBodyFromSensor(large), large, "limit of 1 MiB");
        Bulk.IsRefused(() => EurocSensorFile.ReadBodyFromSensor(manyKeys), $"{manyKeys}:1001", "limit of 1,000 keys");
    }

    [Theory]
    [InlineData("30000001 1 1")]
    [InlineData("1 30000001 1")]
    [InlineData("1 1 30000001")]
    public void A_BAL_count_beyond_the_limit_is_refused_even_if_the_file_could_hold_it(string header)
    {
        var path = _box.Write("problem.txt", $"{header}\n");
        Bulk.PadWithZeros(path, 1L << 30);

        Bulk.IsRefused(() => BalFile.Load(path), $"{path}:1", "limit of 30,000,000");
    }

    [Fact]
    public void A_BAL_file_may_have_more_numbers_on_a_line_than_a_table()
    {
        const int Points = 10_000;
        var path = _box.WriteRepeated("problem.txt", $"1 {Points} 1 0 0 5 6 0 0 0 0 0 0 1 0 0", " 1 2 3", Points, "\n");

        Assert.Equal(Enumerable.Repeat(new Vector3d(1, 2, 3), Points), BalFile.Load(path).Points);
    }

    public void Dispose() => _box.Dispose();
}
