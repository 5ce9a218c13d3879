using System.Buffers;
using System.Runtime.CompilerServices;
using VslamEval.Numerics.Bundles;
using VslamEval.Numerics.Cameras;
using VslamEval.Numerics.Dense;

namespace VslamEval.Numerics.Schur;

/// <summary>How one parameter of the reduced system is tied to a point: its column of an observation's Z.</summary>
internal readonly record struct Coupling(int Parameter, Vector3d ColumnOfZ);

/// <summary>Builds the damped normal equations of bundle adjustment, and eliminates the points from them.</summary>
/// <remarks>
/// <para>
/// Take one point. Its observation i has the residual rᵢ, the Jacobian Aᵢ by its camera and the Jacobian Bᵢ by the
/// point. With the cameras' steps xᵢ and the point's step p, the point's own three rows of the normal equations are
/// </para>
/// <code>
///   (Σ BᵢᵀBᵢ + D) p + Σ BᵢᵀAᵢ xᵢ = -Σ Bᵢᵀrᵢ.
/// </code>
/// <para>
/// No other point appears in them. Factor the 3x3 matrix as LLᵀ, and let Zᵢ = L⁻¹BᵢᵀAᵢ and y = L⁻¹ Σ Bᵢᵀrᵢ. Then
/// p = -L⁻ᵀ(y + Σ Zᵢxᵢ). Putting that into the cameras' rows leaves the Schur complement S x = -b, to which the point
/// contributes
/// </para>
/// <code>
///   Sᵢᵢ += AᵢᵀAᵢ,     Sᵢⱼ -= ZᵢᵀZⱼ for all pairs (i, j),     bᵢ += Aᵢᵀrᵢ - Zᵢᵀy.
/// </code>
/// <para>
/// A fixed point contributes only the terms with A. Storing r after the last column of A, and y after that of Z, makes
/// b one more column of the same two products.
/// </para>
/// <para>
/// A first pass over the points computes each A and Z. A second pass over the cameras sums each row of S. So every sum
/// has one owner and one order, and the result does not depend on the threads.
/// </para>
/// </remarks>
[SkipLocalsInit]
internal sealed unsafe class SchurEliminator<TCamera>
    where TCamera : struct, IBundleCamera<TCamera>
{
    /// <summary>A parameter that nothing observes is damped as if it had this much curvature.</summary>
    private const double MinCurvature = 1e-6;

    /// <summary>Z has a line for each of a point's coordinates.</summary>
    private const int LinesOfZ = 3;

    private readonly BundleLayout _layout;
    private readonly Loss _loss;
    private readonly Workforce _workforce;

    /// <summary>For each observation, the padded lines of [Z y] and then those of [A r].</summary>
    private readonly double[] _terms;

    private readonly PointBlock[] _pointBlocks;

    // These are g and the diagonal of D for the cameras' parameters, before any point is eliminated.
    private readonly double[] _cameraGradient;
    private readonly double[] _cameraDamping;

    public SchurEliminator(BundleLayout layout, Loss loss, Workforce workforce)
    {
        _layout = layout;
        _loss = loss;
        _workforce = workforce;
        _terms = new double[checked(layout.Observations.Length * TermsPerObservation)];
        _pointBlocks = new PointBlock[layout.PointCount];
        System = new ReducedSystem(layout.BlockColumns, TCamera.ParameterCount, Width);
        _cameraGradient = new double[System.Order];
        _cameraDamping = new double[System.Order];
    }

    /// <summary>S and b, as <see cref="Build"/> left them.</summary>
    public ReducedSystem System { get; }

    private static int Width
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => PaddedBlocks<TCamera>.Width;
    }

    private static int TermsPerObservation
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (LinesOfZ + TCamera.ResidualCount) * Width;
    }

    /// <summary>Linearises the problem at an estimate, and fills <see cref="System"/>.</summary>
    /// <param name="cameras">The estimate of the cameras.</param>
    /// <param name="points">The estimate of the points.</param>
    /// <param name="damping">The share of each parameter's own curvature that is added to it.</param>
    public void Build(TCamera[] cameras, Vector3d[] points, double damping)
    {
        _workforce.For(_layout.PointBatchCount, batch => EliminateBatch(batch, cameras, points, damping));
        _workforce.For(System.BlockRows, row => BuildRow(row, damping));
    }

    /// <summary>The factored block of a free point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref readonly PointBlock BlockOf(int point) => ref _pointBlocks[point];

    /// <summary>Substitutes the cameras' step back, which gives a free point's step -L⁻ᵀ(y + Σ Zᵢxᵢ).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector3d PointStep(int point, double[] cameraStep)
    {
        ref readonly var block = ref _pointBlocks[point];
        var sum = block.InverseFactor * block.Gradient;
        var (first, end) = _layout.ObservationsOfPoint(point);
        for (var observation = first; observation < end; observation++)
        {
            var row = _layout.RowOfObservation(observation);
            if (row == BundleLayout.NoRow)
            {
                continue;
            }

            for (var i = 0; i < TCamera.ParameterCount; i++)
            {
                sum += cameraStep[row * TCamera.ParameterCount + i] * ColumnOfZ(observation, i);
            }
        }

        return -(block.InverseFactor.Transposed() * sum);
    }

    /// <summary>The cameras' share of xᵀ(Dx - g).</summary>
    public double TwicePredictedDecrease(double[] cameraStep)
    {
        var sum = 0.0;
        for (var i = 0; i < cameraStep.Length; i++)
        {
            sum += cameraStep[i] * (_cameraDamping[i] * cameraStep[i] - _cameraGradient[i]);
        }

        return sum;
    }

    /// <summary>The columns of Z for all observations of a free point by free cameras.</summary>
    public List<Coupling> CouplingsOf(int point)
    {
        var (first, end) = _layout.ObservationsOfPoint(point);
        var couplings = new List<Coupling>((end - first) * TCamera.ParameterCount);
        for (var observation = first; observation < end; observation++)
        {
            var row = _layout.RowOfObservation(observation);
            if (row == BundleLayout.NoRow)
            {
                continue;
            }

            for (var i = 0; i < TCamera.ParameterCount; i++)
            {
                couplings.Add(new Coupling(row * TCamera.ParameterCount + i, ColumnOfZ(observation, i)));
            }
        }

        return couplings;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double* ZOf(double* terms, int observation) => terms + (long)observation * TermsPerObservation;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double* AOf(double* terms, int observation) => ZOf(terms, observation) + LinesOfZ * Width;

    /// <summary>Z cannot be computed before L is known. Until then, Bᵀ waits in its place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref Matrix3d TransposedBOf(double* terms, int observation) =>
        ref *(Matrix3d*)ZOf(terms, observation);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double DampingOf(double curvature, double damping) => damping * Math.Max(curvature, MinCurvature);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector3d ColumnOfZ(int observation, int column)
    {
        var top = observation * TermsPerObservation + column;
        return new Vector3d(_terms[top], _terms[top + Width], _terms[top + 2 * Width]);
    }

    /// <summary>The first pass, for one batch of points.</summary>
    private void EliminateBatch(int batch, TCamera[] cameras, Vector3d[] points, double damping)
    {
        var (firstPoint, endPoint) = _layout.PointsOfBatch(batch);
        fixed (double* terms = _terms)
        {
            for (var point = firstPoint; point < endPoint; point++)
            {
                var (curvature, gradient) = LinearisePoint(terms, cameras, point, points[point]);
                if (_layout.IsPointFree[point])
                {
                    EliminatePoint(terms, point, curvature, gradient, damping);
                }
            }
        }
    }

    /// <summary>
    /// Stores [A r] and Bᵀ for each observation of a point, weighted for the loss, and returns ΣBᵀB and ΣBᵀr. An
    /// observation without a projection stores zeros, and so takes no part in the step.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Matrix3d Curvature, Vector3d Gradient) LinearisePoint(
        double* terms,
        TCamera[] cameras,
        int point,
        Vector3d position
    )
    {
        Matrix3d curvature = default;
        Vector3d gradient = default;
        var (first, end) = _layout.ObservationsOfPoint(point);
        for (var index = first; index < end; index++)
        {
            ref readonly var observation = ref _layout.Observations[index];
            ref var camera = ref cameras[observation.Camera];
            if (!camera.TryResidual(position, observation, out var residual))
            {
                new Span<double>(ZOf(terms, index), TermsPerObservation).Clear();
                continue;
            }

            var byCamera = new Span<double>(AOf(terms, index), TCamera.ResidualCount * Width);
            var byPoint = camera.Linearise(position, observation, byCamera, Width);
            PaddedBlocks<TCamera>.WriteRightSide(AOf(terms, index), residual, TCamera.ResidualCount);

            var slope = _loss.Slope(residual.Dot(residual));
            if (slope != 1)
            {
                var weight = Math.Sqrt(slope);
                byPoint = weight * byPoint;
                residual = weight * residual;
                foreach (ref var entry in byCamera)
                {
                    entry *= weight;
                }
            }

            var transposed = byPoint.Transposed();
            TransposedBOf(terms, index) = transposed;
            curvature += transposed * byPoint;
            gradient += transposed * residual;
        }

        return (curvature, gradient);
    }

    /// <summary>Factors a point's damped block, and replaces Bᵀ by [Z y] for each of its observations.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EliminatePoint(double* terms, int point, in Matrix3d curvature, Vector3d gradient, double damping)
    {
        var addedCurvature = new Vector3d(
            DampingOf(curvature.Row0.X, damping),
            DampingOf(curvature.Row1.Y, damping),
            DampingOf(curvature.Row2.Z, damping)
        );
        _pointBlocks[point] = PointBlock.Factor(curvature, gradient, addedCurvature);

        var inverseFactor = _pointBlocks[point].InverseFactor;
        var y = inverseFactor * gradient;
        var (first, end) = _layout.ObservationsOfPoint(point);
        for (var observation = first; observation < end; observation++)
        {
            var z = ZOf(terms, observation);
            var whitenedTransposedB = inverseFactor * TransposedBOf(terms, observation);
            PaddedBlocks<TCamera>.Multiply(whitenedTransposedB, AOf(terms, observation), z);
            PaddedBlocks<TCamera>.WriteRightSide(z, y, LinesOfZ);
        }
    }

    /// <summary>The second pass, for one camera: sums its row of S and its part of b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BuildRow(int row, double damping)
    {
        var columns = _layout.BlockColumns[row];
        var slotOfColumn = ArrayPool<int>.Shared.Rent(System.BlockRows);
        for (var slot = 0; slot < columns.Length; slot++)
        {
            slotOfColumn[columns[slot]] = slot;
        }

        // Σ Aᵀ[A r] is summed apart from the terms with Z, because the damping and the gradient are read from it.
        var ownBlock = stackalloc double[PaddedBlocks<TCamera>.MaxBlockLength];
        var ownEntries = new Span<double>(ownBlock, PaddedBlocks<TCamera>.BlockLength);
        ownEntries.Clear();

        var blocksOfRow = System.BlocksOf(row);
        Array.Clear(blocksOfRow);
        fixed (double* terms = _terms)
        fixed (double* blocks = blocksOfRow)
        {
            foreach (var observation in _layout.ObservationsOfRow(row))
            {
                var a = AOf(terms, observation);
                PaddedBlocks<TCamera>.AddProduct(ownBlock, sign: 1, a, a, TCamera.ResidualCount);
                SubtractPointTerms(terms, blocks, slotOfColumn, row, observation);
            }
        }

        DampCamera(row, ownEntries, damping);
        var diagonalBlock = blocksOfRow.AsSpan(0, ownEntries.Length);
        Kernels.Best.AddScaled(diagonalBlock, 1, ownEntries);
        ArrayPool<int>.Shared.Return(slotOfColumn);
    }

    /// <summary>
    /// Subtracts Zᵢᵀ[Zⱼ y] from the row's blocks, where i is one of its camera's observations, and j is that one and
    /// each later one of the same point. The earlier ones would give blocks below the diagonal.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SubtractPointTerms(double* terms, double* blocks, int[] slotOfColumn, int row, int observation)
    {
        var point = _layout.Observations[observation].Point;
        if (!_layout.IsPointFree[point])
        {
            return;
        }

        var z = ZOf(terms, observation);
        var end = _layout.ObservationsOfPoint(point).End;
        for (var other = observation; other < end; other++)
        {
            var column = _layout.RowOfObservation(other);
            if (column == row && other != observation)
            {
                // The camera sees the point twice. The pair enters the diagonal block in both orders, and not b.
                PaddedBlocks<TCamera>.SubtractProductAndTranspose(blocks, z, ZOf(terms, other));
            }
            else if (column != BundleLayout.NoRow)
            {
                var block = blocks + slotOfColumn[column] * PaddedBlocks<TCamera>.BlockLength;
                PaddedBlocks<TCamera>.AddProduct(block, sign: -1, z, ZOf(terms, other), LinesOfZ);
            }
        }
    }

    /// <summary>Adds D to a camera's Σ Aᵀ[A r], and keeps D and the gradient for the predicted decrease.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void DampCamera(int row, Span<double> ownBlock, double damping)
    {
        for (var i = 0; i < TCamera.ParameterCount; i++)
        {
            var parameter = row * TCamera.ParameterCount + i;
            var line = ownBlock.Slice(i * Width, Width);
            _cameraGradient[parameter] = line[TCamera.ParameterCount];
            _cameraDamping[parameter] = DampingOf(line[i], damping);
            line[i] += _cameraDamping[parameter];
        }
    }
}
