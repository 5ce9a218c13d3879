using System.Runtime.CompilerServices;

namespace VslamEval.Files;

/// <summary>
/// A number such as -12.345, as nearly every cell of a table is. It parses several times as fast as any.
/// </summary>
/// <remarks>
/// A whole number up to 2^53 and a power of ten up to 10^22 are both exact doubles. Their quotient is then rounded
/// once, and so is the same double that a full parser gives (Clinger, 1990).
/// </remarks>
/// <param name="Digits">The digits without the point.</param>
/// <param name="Decimals">How many of them follow the point.</param>
/// <param name="IsNegative">Whether there is a minus sign.</param>
internal readonly record struct PlainDecimal(ulong Digits, int Decimals, bool IsNegative)
{
    /// <summary>Any number of this many digits fits into 64 bits.</summary>
    private const int MaxDigits = 19;

    private const ulong MaxExactDouble = 1UL << 53;

    private static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19];

    /// <summary>Whether <see cref="ToDouble"/> is rounded correctly.</summary>
    public bool FitsDouble => Digits <= MaxExactDouble;

    /// <summary>Returns false for any other spelling, which may still be a number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool TryParse(ReadOnlySpan<char> text, out PlainDecimal number)
    {
        number = default;
        var isNegative = text is ['-', ..];
        var unsigned = isNegative ? text[1..] : text;
        var digits = 0UL;
        var point = -1;
        for (var i = 0; i < unsigned.Length; i++)
        {
            var digit = (uint)(unsigned[i] - '0');
            if (digit <= 9)
            {
                digits = unchecked(10 * digits + digit);
            }
            else if (unsigned[i] == '.' && point < 0)
            {
                point = i;
            }
            else
            {
                return false;
            }
        }

        var digitCount = point < 0 ? unsigned.Length : unsigned.Length - 1;
        number = new PlainDecimal(digits, point < 0 ? 0 : digitCount - point, isNegative);
        return digitCount is > 0 and <= MaxDigits;
    }

    public double ToDouble()
    {
        var magnitude = Digits / PowersOfTen[Decimals];
        return IsNegative ? -magnitude : magnitude;
    }

    public decimal ToDecimal() =>
        new(lo: (int)Digits, mid: (int)(Digits >> 32), hi: 0, IsNegative && Digits != 0, (byte)Decimals);
}
