using System.Globalization;
using VslamEval.Files;

namespace VslamEval.Tests.Core;

public sealed class PlainDecimalTests
{
    [Fact]
    public void A_plain_number_gets_the_bits_that_the_full_parser_gives()
    {
        var random = new Random(1);
        for (var i = 0; i < 50_000; i++)
        {
            var digits = random.GetString("0123456789", random.Next(1, 20));
            var text = (i % 2 == 0 ? "-" : "") + digits.Insert(random.Next(digits.Length + 1), i % 5 == 0 ? "" : ".");

            Assert.True(PlainDecimal.TryParse(text, out var plain));
            Assert.Equal(decimal.Parse(text, CultureInfo.InvariantCulture), plain.ToDecimal());
            var expected = double.Parse(text, CultureInfo.InvariantCulture);
            Assert.Equal(
                BitConverter.DoubleToInt64Bits(expected),
                BitConverter.DoubleToInt64Bits(Number.ParsePrinted(text)!.Value)
            );
        }
    }

    [Theory]
    [InlineData("")]
    [InlineData("-.")]
    [InlineData("1.2.3")]
    [InlineData("1e3")]
    [InlineData("--1")]
    [InlineData("18446744073709551617")]
    public void Any_other_text_is_left_to_the_full_parser(string text) =>
        Assert.False(PlainDecimal.TryParse(text, out _));
}
