using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace VslamEval.Numerics;

/// <summary>
/// Builds the damped normal equations and eliminates the points. For a point with Jacobians B and residuals r, and cameras with Jacobians A,
/// let L Lᵀ = Σ BᵀB + damping, Zᵢ = L⁻¹BᵢᵀAᵢ and y = L⁻¹ Σ Bᵀr. Then the cameras' system gains AᵢᵀAᵢ - ZᵢᵀZⱼ in block (i, j) and Aᵢᵀrᵢ - Zᵢᵀy on
/// its right side, and the point's step is -L⁻ᵀ(y + Σ Zᵢxᵢ). Storing r after A's last column and y after Z's makes the right side one more column of the same products.
/// Points are done first and then the cameras' rows, so every sum has one owner and one order, whatever the threads.
/// </summary>
[SkipLocalsInit]
internal sealed unsafe class SchurEliminator<TCamera>
    where TCamera : struct, IBundleCamera<TCamera>
{
    public const int PointsPerTask = 256;

    // A parameter that nothing observes still gets this much damping.
    private const double LeastCurvature = 1e-6;

    private readonly BundleLayout _layout;
    private readonly Loss _loss;
    private readonly Workforce _workforce;

    // For each sighting, three rows of Z and then the rows of A.
    private readonly double[] _rows;
    private readonly PointTerms[] _points;

    // For each camera parameter, the gradient and the damping.
    private readonly (double Gradient, double Damping)[] _cameras;

    public SchurEliminator(BundleLayout layout, Loss loss, Workforce workforce)
    {
        (_layout, _loss, _workforce) = (layout, loss, workforce);
        _rows = new double[checked(layout.Sightings.Length * Stride)];
        _points = new PointTerms[layout.IsPointFree.Length];
        System = new(layout.Neighbours, TCamera.Size, Width, workforce);
        _cameras = new (double, double)[System.Order];
    }

    public ReducedSystem System { get; }

    public int PointTasks => (_points.Length + PointsPerTask - 1) / PointsPerTask;

    private static int Width
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (TCamera.Size / 4 + 1) * 4;
    }

    private static int Stride
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (3 + TCamera.Rows) * Width;
    }

    /// <summary>Adds <paramref name="damping"/> times each parameter's own curvature to it, which makes the step independent of units.</summary>
    public void Build(TCamera[] cameras, Vector3d[] points, double damping)
    {
        _workforce.For(PointTasks, task =>
        {
            for (var point = task * PointsPerTask; point < Math.Min(points.Length, (task + 1) * PointsPerTask); point++)
            {
                EliminatePoint(cameras, point, points[point], damping);
            }
        });
        _workforce.For(_layout.FreeCameras.Length, row => BuildRow(row, damping));
    }

    /// <summary>A free point's step, given the cameras'; adds twice the gain that the linear model expects of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Vector3d PointStep(int point, double[] cameraStep, ref double expected)
    {
        ref var terms = ref _points[point];
        var sum = terms.InverseFactor * terms.Gradient;
        for (var at = _layout.PointStart[point]; at < _layout.PointStart[point + 1]; at++)
        {
            if (_layout.RowOf[_layout.Sightings[at].Camera] is >= 0 and var row)
            {
                for (var i = 0; i < TCamera.Size; i++)
                {
                    sum += cameraStep[row * TCamera.Size + i] * Z(at, i);
                }
            }
        }

        var step = -(terms.InverseFactor.Transposed() * sum);
        expected += step.Dot(
            new Vector3d(terms.Damping.X * step.X, terms.Damping.Y * step.Y, terms.Damping.Z * step.Z) - terms.Gradient
        );
        return step;
    }

    /// <summary>Twice the gain that the linear model expects of the cameras' step: xᵀ(D x - g).</summary>
    public double Expected(double[] cameraStep)
    {
        var sum = 0.0;
        for (var i = 0; i < cameraStep.Length; i++)
        {
            sum += cameraStep[i] * (_cameras[i].Damping * cameraStep[i] - _cameras[i].Gradient);
        }

        return sum;
    }

    /// <summary>A column of a sighting's Z.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector3d Z(int sighting, int column) =>
        new(
            _rows[sighting * Stride + column],
            _rows[sighting * Stride + Width + column],
            _rows[sighting * Stride + 2 * Width + column]
        );

    /// <summary>A point's L⁻¹, and whether its sightings determine it without the damping.</summary>
    public (Matrix3d InverseFactor, bool IsDetermined) Factor(int point) =>
        (_points[point].InverseFactor, _points[point].IsDetermined);

    /// <summary>L⁻¹ of a symmetric matrix. A direction without curvature is given none of the step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Matrix3d InverseFactor(in Matrix3d m, out bool isDetermined)
    {
        static double InverseRoot(double pivot, double diagonal) => pivot > 1e-13 * diagonal ? 1 / Math.Sqrt(pivot) : 0;
        var a = InverseRoot(m.Row0.X, m.Row0.X);
        var (l10, l20) = (m.Row1.X * a, m.Row2.X * a);
        var b = InverseRoot(m.Row1.Y - l10 * l10, m.Row1.Y);
        var l21 = (m.Row2.Y - l20 * l10) * b;
        var c = InverseRoot(m.Row2.Z - l20 * l20 - l21 * l21, m.Row2.Z);
        isDetermined = a * b * c > 0;
        return new(new(a, 0, 0), new(-l10 * a * b, b, 0), new((l10 * b * l21 - l20) * a * c, -l21 * b * c, c));
    }

    /// <summary>block += sign · leftᵀ right, for two or three rows of two or three vectors, which all stay in registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void AddProduct(double* block, double sign, double* left, double* right, int rows)
    {
        var (width, third) = (Width, rows > 2 ? sign : 0);
        var last = rows > 2 ? 2 * width : 0;
        Vector256<double> a0 = sign * Vector256.Load(right),
            a1 = sign * Vector256.Load(right + width),
            a2 = third * Vector256.Load(right + last);
        Vector256<double> b0 = sign * Vector256.Load(right + 4),
            b1 = sign * Vector256.Load(right + width + 4),
            b2 = third * Vector256.Load(right + last + 4);
        Vector256<double> c0 = default,
            c1 = default,
            c2 = default;
        if (width > 8)
        {
            (c0, c1, c2) = (
                sign * Vector256.Load(right + 8),
                sign * Vector256.Load(right + width + 8),
                third * Vector256.Load(right + last + 8)
            );
        }

        for (var end = left + TCamera.Size; left < end; left++, block += width)
        {
            Vector256<double> x = Vector256.Create(*left),
                y = Vector256.Create(left[width]),
                z = Vector256.Create(left[last]);
            Vector256
                .MultiplyAddEstimate(
                    z,
                    a2,
                    Vector256.MultiplyAddEstimate(y, a1, Vector256.MultiplyAddEstimate(x, a0, Vector256.Load(block)))
                )
                .Store(block);
            Vector256
                .MultiplyAddEstimate(
                    z,
                    b2,
                    Vector256.MultiplyAddEstimate(
                        y,
                        b1,
                        Vector256.MultiplyAddEstimate(x, b0, Vector256.Load(block + 4))
                    )
                )
                .Store(block + 4);
            if (width > 8)
            {
                Vector256
                    .MultiplyAddEstimate(
                        z,
                        c2,
                        Vector256.MultiplyAddEstimate(
                            y,
                            c1,
                            Vector256.MultiplyAddEstimate(x, c0, Vector256.Load(block + 8))
                        )
                    )
                    .Store(block + 8);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EliminatePoint(TCamera[] cameras, int point, Vector3d position, double damping)
    {
        var (first, end) = (_layout.PointStart[point], _layout.PointStart[point + 1]);
        Matrix3d curvature = default;
        Vector3d gradient = default;
        fixed (double* rows = _rows)
        {
            for (var at = first; at < end; at++)
            {
                ref readonly var sighting = ref _layout.Sightings[at];
                var z = rows + (long)at * Stride;
                var a = new Span<double>(z + 3 * Width, TCamera.Rows * Width);
                if (!cameras[sighting.Camera].TryResidual(position, sighting, out var residual))
                {
                    new Span<double>(z, Stride).Clear();
                    continue;
                }

                var b = cameras[sighting.Camera].Linearise(position, sighting, a, Width);
                (a[TCamera.Size], a[Width + TCamera.Size]) = (residual.X, residual.Y);
                if (TCamera.Rows > 2)
                {
                    a[2 * Width + TCamera.Size] = residual.Z;
                }

                if (_loss.Slope(residual.Dot(residual)) is not 1 and var slope)
                {
                    var weight = Math.Sqrt(slope);
                    (b, residual) = (weight * b, weight * residual);
                    foreach (ref var value in a)
                    {
                        value *= weight;
                    }
                }

                // Bᵀ waits in Z's place until L is known.
                var transposed = *(Matrix3d*)z = b.Transposed();
                (curvature, gradient) = (curvature + transposed * b, gradient + transposed * residual);
            }

            if (!_layout.IsPointFree[point])
            {
                return;
            }

            var added =
                damping
                * new Vector3d(
                    Math.Max(curvature.Row0.X, LeastCurvature),
                    Math.Max(curvature.Row1.Y, LeastCurvature),
                    Math.Max(curvature.Row2.Z, LeastCurvature)
                );
            var inverse = InverseFactor(
                curvature + new Matrix3d(new(added.X, 0, 0), new(0, added.Y, 0), new(0, 0, added.Z)),
                out var isDetermined
            );
            _points[point] = new(inverse, gradient, added, isDetermined);
            var y = inverse * gradient;
            for (var z = rows + (long)first * Stride; z < rows + (long)end * Stride; z += Stride)
            {
                var m = inverse * *(Matrix3d*)z;
                for (var j = 0; j < Width; j += 4)
                {
                    var (a0, a1, a2) = (
                        Vector256.Load(z + 3 * Width + j),
                        Vector256.Load(z + 4 * Width + j),
                        TCamera.Rows > 2 ? Vector256.Load(z + 5 * Width + j) : default
                    );
                    (m.Row0.X * a0 + m.Row0.Y * a1 + m.Row0.Z * a2).Store(z + j);
                    (m.Row1.X * a0 + m.Row1.Y * a1 + m.Row1.Z * a2).Store(z + Width + j);
                    (m.Row2.X * a0 + m.Row2.Y * a1 + m.Row2.Z * a2).Store(z + 2 * Width + j);
                }

                (z[TCamera.Size], z[Width + TCamera.Size], z[2 * Width + TCamera.Size]) = y;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void BuildRow(int row, double damping)
    {
        var (camera, blockSize, sightings) = (_layout.FreeCameras[row], TCamera.Size * Width, _layout.Sightings);
        var slotOf = ArrayPool<int>.Shared.Rent(_layout.FreeCameras.Length);
        for (var slot = 0; slot < _layout.Neighbours[row].Length; slot++)
        {
            slotOf[_layout.Neighbours[row][slot]] = slot;
        }

        var own = stackalloc double[12 * 12];
        var cross = stackalloc double[12 * 12];
        new Span<double>(own, blockSize).Clear();
        Array.Clear(System.Blocks(row));
        fixed (
            double* rows = _rows,
                blocks = System.Blocks(row)
        )
        {
            foreach (var at in _layout.ByCamera.AsSpan(_layout.CameraStart[camera].._layout.CameraStart[camera + 1]))
            {
                var z = rows + (long)at * Stride;
                var point = sightings[at].Point;
                AddProduct(own, 1, z + 3 * Width, z + 3 * Width, TCamera.Rows);
                for (
                    int other = at, end = _layout.IsPointFree[point] ? _layout.PointStart[point + 1] : at;
                    other < end;
                    other++
                )
                {
                    var column = _layout.RowOf[sightings[other].Camera];
                    if (column == row && other != at)
                    {
                        AddRepeated(blocks, cross, z, rows + (long)other * Stride);
                    }
                    else if (column >= 0)
                    {
                        AddProduct(blocks + slotOf[column] * blockSize, -1, z, rows + (long)other * Stride, 3);
                    }
                }
            }

            for (var i = 0; i < TCamera.Size; i++)
            {
                _cameras[row * TCamera.Size + i] = (
                    own[i * Width + TCamera.Size],
                    damping * Math.Max(own[i * Width + i], LeastCurvature)
                );
                own[i * Width + i] += _cameras[row * TCamera.Size + i].Damping;
            }

            Kernels.Best.AddScaled(new(blocks, blockSize), 1, new(own, blockSize));
        }

        ArrayPool<int>.Shared.Return(slotOf);
    }

    // A camera that sees a point twice: the pair enters the diagonal block both ways round, and not the right side.
    private static void AddRepeated(double* block, double* cross, double* z, double* other)
    {
        new Span<double>(cross, TCamera.Size * Width).Clear();
        AddProduct(cross, -1, z, other, 3);
        for (var i = 0; i < TCamera.Size * TCamera.Size; i++)
        {
            var (row, column) = Math.DivRem(i, TCamera.Size);
            block[row * Width + column] += cross[row * Width + column] + cross[column * Width + row];
        }
    }

    private readonly record struct PointTerms(
        Matrix3d InverseFactor,
        Vector3d Gradient,
        Vector3d Damping,
        bool IsDetermined
    );
}
