using MathNet.Numerics.LinearAlgebra;
using VslamEval.Numerics;

namespace VslamEval.Tests.Dense;

public class KernelTests
{
    private static readonly Kernels[] Widths = [Kernels.Bits128, Kernels.Bits256, Kernels.Bits512];

    /// <summary>Sizes on both sides of a tile, a leaf and a panel.</summary>
    public static TheoryData<int, int> Cases { get; } = AllCases();

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_product_matches_MathNet_and_touches_nothing_around_it(int bits, int n)
    {
        var random = new Random(n);
        var (a, b, c) = (random.Matrix(n + 2, n), random.Matrix(n + 2, 2 * n + 1), random.Matrix(n, 2 * n + 1));
        var ours = c.ToOurs();
        Of(bits).SubtractProduct(ours, a.ToOurs(), b.ToOurs());
        Near.Equal(c - a.TransposeThisAndMultiply(b), ours, 1e-11);
        Assert.Equal(c.RowCount * c.ColumnCount, ours.Data.Count(value => value != 0));
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_covariance_downdate_matches_MathNet_and_is_exactly_symmetric(int bits, int n)
    {
        var random = new Random(n);
        var (w, p) = (random.Matrix(n / 2 + 1, n), PositiveDefinite(random, n));
        var ours = p.ToOurs();
        Of(bits).SubtractGram(ours, w.ToOurs());
        Near.Equal(p - w.TransposeThisAndMultiply(w), ours, 1e-11);
        Assert.True(ours.ToMathNet().IsSymmetric());
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Cholesky_and_its_solve_match_MathNet(int bits, int n)
    {
        var random = new Random(n);
        var (a, b) = (PositiveDefinite(random, n), random.Matrix(n, 19));
        var (factor, solved) = (a.ToOurs(), b.ToOurs());
        Assert.True(Of(bits).TryCholesky(factor));
        Of(bits).SolveTransposed(factor, solved);
        Near.Equal(a.Cholesky().Factor.Transpose(), factor.ToMathNet().UpperTriangle().ToOurs(), 1e-10);
        Near.Equal(a.Cholesky().Factor.Solve(b), solved, 1e-10);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Cholesky_refuses_what_is_not_positive_definite(int bits, int n)
    {
        var a = PositiveDefinite(new(n), n);
        a[n - 1, n - 1] = n % 2 == 0 ? -1 : double.NaN;
        Assert.False(Of(bits).TryCholesky(a.ToOurs()));
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_scaled_row_is_added_as_MathNet_adds_it(int bits, int n)
    {
        var rows = new Random(n).Matrix(2, n);
        var ours = rows.ToOurs();
        Of(bits).AddScaled(ours.Row(0), -1.7, ours.Row(1));
        Near.Equal((rows.Row(0) - 1.7 * rows.Row(1)).ToRowMatrix(), ours.Block(0, 0, 1, n), 1e-14);
    }

    private static Kernels Of(int bits) => Widths.Single(kernels => kernels.Bits == bits);

    private static Matrix<double> PositiveDefinite(Random random, int n) =>
        random.Matrix(n, n) is var root
            ? root.TransposeThisAndMultiply(root) + Matrix<double>.Build.DenseIdentity(n)
            : null!;

    private static TheoryData<int, int> AllCases()
    {
        var cases = new TheoryData<int, int>();
        foreach (
            var (bits, n) in ((int[])[128, 256, 512]).SelectMany(bits =>
                ((int[])[1, 7, 13, 48, 203]).Select(n => (bits, n))
            )
        )
        {
            cases.Add(bits, n);
        }

        return cases;
    }
}
