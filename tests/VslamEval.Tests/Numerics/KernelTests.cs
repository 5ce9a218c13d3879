using MathNet.Numerics.LinearAlgebra;
using VslamEval.Numerics.Dense;

namespace VslamEval.Tests.Numerics;

/// <summary>The dense kernels at every vector width. The oracle is MathNet's plain implementation.</summary>
public class KernelTests
{
    private static readonly Kernels[] AllWidths = [Kernels.Bits128, Kernels.Bits256, Kernels.Bits512];

    /// <summary>These lie on both sides of the size of a tile, of a leaf and of a panel.</summary>
    private static readonly int[] Sizes = [1, 7, 13, 48, 203];

    /// <summary>Each width in bits with each size.</summary>
    public static TheoryData<int, int> Cases { get; } = AllCases();

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_product_matches_MathNet_and_touches_nothing_around_it(int bits, int n)
    {
        var random = new Random(n);
        var a = random.Matrix(n + 2, n);
        var b = random.Matrix(n + 2, 2 * n + 1);
        var c = random.Matrix(n, 2 * n + 1);
        var result = c.ToOurs();

        KernelsOf(bits).SubtractProduct(result, a.ToOurs(), b.ToOurs());

        Near.Equal(c - a.TransposeThisAndMultiply(b), result, 1e-11);

        // The result is a block within a larger matrix of zeros, which must have stayed zeros.
        Assert.Equal(c.RowCount * c.ColumnCount, result.Data.Count(value => value != 0));
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_covariance_downdate_matches_MathNet_and_is_exactly_symmetric(int bits, int n)
    {
        var random = new Random(n);
        var root = random.Matrix(n / 2 + 1, n);
        var covariance = PositiveDefinite(random, n);
        var result = covariance.ToOurs();

        KernelsOf(bits).SubtractGram(result, root.ToOurs());

        Near.Equal(covariance - root.TransposeThisAndMultiply(root), result, 1e-11);
        Assert.True(result.ToMathNet().IsSymmetric());
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Cholesky_and_its_solve_match_MathNet(int bits, int n)
    {
        var random = new Random(n);
        var a = PositiveDefinite(random, n);
        var b = random.Matrix(n, 19);
        var factor = a.ToOurs();
        var solution = b.ToOurs();

        Assert.True(KernelsOf(bits).TryCholesky(factor));
        KernelsOf(bits).SolveTransposed(factor, solution);

        // MathNet's factor is the lower triangular one, and so the transpose of ours.
        var lower = a.Cholesky().Factor;
        Near.Equal(lower.Transpose(), factor.ToMathNet().UpperTriangle().ToOurs(), 1e-10);
        Near.Equal(lower.Solve(b), solution, 1e-10);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Cholesky_refuses_what_is_not_positive_definite(int bits, int n)
    {
        var spoiled = PositiveDefinite(new Random(n), n);
        spoiled[n - 1, n - 1] = n % 2 == 0 ? -1 : double.NaN;

        Assert.False(KernelsOf(bits).TryCholesky(spoiled.ToOurs()));
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_scaled_row_is_added_as_MathNet_adds_it(int bits, int n)
    {
        const double Factor = -1.7;
        var rows = new Random(n).Matrix(2, n);
        var result = rows.ToOurs();

        KernelsOf(bits).AddScaled(result.Row(0), Factor, result.Row(1));

        var expected = rows.Row(0) + Factor * rows.Row(1);
        Near.Equal(expected.ToRowMatrix(), result.Block(0, 0, 1, n), 1e-14);
    }

    private static Kernels KernelsOf(int bits) => AllWidths.Single(kernels => kernels.Bits == bits);

    private static Matrix<double> PositiveDefinite(Random random, int n)
    {
        var root = random.Matrix(n, n);
        return root.TransposeThisAndMultiply(root) + Matrix<double>.Build.DenseIdentity(n);
    }

    private static TheoryData<int, int> AllCases()
    {
        int[] widthsInBits = [128, 256, 512];
        var cases = new TheoryData<int, int>();
        foreach (var bits in widthsInBits)
        {
            foreach (var size in Sizes)
            {
                cases.Add(bits, size);
            }
        }

        return cases;
    }
}
