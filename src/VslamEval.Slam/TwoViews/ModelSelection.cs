namespace VslamEval.Slam.TwoViews;

/// <summary>Fits three models to the correspondences of two views, and chooses the simplest that will do.</summary>
/// <remarks>
/// For the calibration matrix K and the motion (R, t), undistorted pixels x and x′ are related by
/// <code>
///   x′ ∥ K R K⁻¹ x                if the camera only turns,
///   x′ ∥ K (R + t nᵀ) K⁻¹ x       if the points lie on the plane nᵀX = 1,
///   x′ᵀ K⁻ᵀ [t]× R K⁻¹ x = 0      in general.
/// </code>
/// Each model also fits whatever a simpler one fits, but it is then not determined, and its motion is arbitrary. So a
/// simpler model wins if it has nearly as many inliers.
/// </remarks>
internal sealed class ModelSelection
{
    /// <summary>Views are unrelated with fewer correspondences than this, or with fewer inliers.</summary>
    private const int MinPairs = 10;

    /// <summary>Views are unrelated if no model explains this share of the correspondences.</summary>
    private const double MinInlierShare = 0.4;

    /// <summary>A simpler model wins if it keeps this share of the inliers of a more general one.</summary>
    private const double SimplerModelShare = 0.9;

    /// <summary>A motion passes the cheirality test with this share of the best motion's points in front.</summary>
    private const double MinShareInFront = 0.8;

    /// <summary>
    /// A squared transfer error may be this many times as large as a squared Sampson distance. It has the noise of both
    /// views in two directions, where the Sampson distance has that of one view in one.
    /// </summary>
    private const double TransferErrorFactor = 3;

    private readonly Matrix3d _calibration;
    private readonly Matrix3d _inverseCalibration;
    private readonly Correspondence[] _pairs;
    private readonly double _tolerance;

    public ModelSelection(Camera camera, IReadOnlyList<(Pixel First, Pixel Second)> pixels, double tolerance)
    {
        _calibration = new Matrix3d(
            new Vector3d(camera.Fx, 0, camera.Cx),
            new Vector3d(0, camera.Fy, camera.Cy),
            Vector3d.UnitZ
        );
        _inverseCalibration = _calibration.Inverse();
        _tolerance = tolerance;

        Vector3d Undistorted(Pixel pixel) => _calibration * camera.Unproject(pixel);
        _pairs = [.. pixels.Select(pair => new Correspondence(Undistorted(pair.First), Undistorted(pair.Second)))];
    }

    public TwoViewGeometry Select()
    {
        if (_pairs.Length < MinPairs)
        {
            return TwoViewGeometry.Unrelated;
        }

        // If a rotation explains nearly everything, no other model can beat it, and their searches are saved.
        var rotation = Ransac.Fit(_pairs, sampleSize: 2, maxTrials: 30, FitRotation, TransferError);
        if (KeepsNearlyAll(rotation, _pairs.Length))
        {
            return OfRotation(rotation);
        }

        var homography = Ransac.Fit(_pairs, sampleSize: 4, maxTrials: 100, LinearFits.Homography, TransferError);
        var fundamental = Ransac.Fit(_pairs, sampleSize: 8, maxTrials: 500, LinearFits.Fundamental, SampsonError);
        var mostInliers = Math.Max(fundamental.Inliers.Length, homography.Inliers.Length);
        if (mostInliers < Math.Max(MinPairs, MinInlierShare * _pairs.Length))
        {
            return TwoViewGeometry.Unrelated;
        }

        if (KeepsNearlyAll(rotation, mostInliers))
        {
            return OfRotation(rotation);
        }

        if (KeepsNearlyAll(homography, mostInliers))
        {
            return new TwoViewGeometry(TwoViewKind.Planar, homography.Inliers, MotionsOfHomography(homography));
        }

        // Where one plane holds most points, F rests on the few others, so the plane's motions stay in the running.
        var motions = MotionsOfFundamental(fundamental);
        if (2 * homography.Inliers.Length > mostInliers)
        {
            motions.AddRange(MotionsOfHomography(homography));
        }

        return new TwoViewGeometry(TwoViewKind.General, fundamental.Inliers, motions);
    }

    private static bool KeepsNearlyAll(Consensus<Matrix3d> simpler, int inlierCount) =>
        simpler.Inliers.Length >= SimplerModelShare * inlierCount;

    private Correspondence RaysOf(Correspondence pair) =>
        new(_inverseCalibration * pair.First, _inverseCalibration * pair.Second);

    /// <summary>Turns a homography between pixels into one between rays.</summary>
    private Matrix3d BetweenRays(Matrix3d homography) => _inverseCalibration * homography * _calibration;

    /// <summary>Returns the homography K R K⁻¹.</summary>
    private Matrix3d FitRotation(Correspondence[] sample) =>
        _calibration * LinearFits.Rotation(sample.Select(RaysOf)) * _inverseCalibration;

    /// <summary>The squared distance of x′ from H x, relative to its limit.</summary>
    private double TransferError(Matrix3d homography, Correspondence pair)
    {
        var transferred = homography * pair.First;
        var offset = transferred / transferred.Z - pair.Second;
        return offset.Dot(offset) / (TransferErrorFactor * _tolerance * _tolerance);
    }

    /// <summary>
    /// To first order, the squared distance by which both pixels must move to meet the epipolar constraint, relative to
    /// its limit. That is the constraint's squared value over its squared gradient by the four pixel coordinates.
    /// </summary>
    private double SampsonError(Matrix3d fundamental, Correspondence pair)
    {
        var lineInSecond = fundamental * pair.First;
        var lineInFirst = fundamental.Transposed() * pair.Second;
        var squaredGradient =
            lineInSecond.X * lineInSecond.X
            + lineInSecond.Y * lineInSecond.Y
            + lineInFirst.X * lineInFirst.X
            + lineInFirst.Y * lineInFirst.Y;
        var squaredDistance = Math.Pow(pair.Second.Dot(lineInSecond), 2) / squaredGradient;
        return squaredDistance / (_tolerance * _tolerance);
    }

    private TwoViewGeometry OfRotation(Consensus<Matrix3d> rotation)
    {
        var motion = new Pose(Rotation.FromMatrix(BetweenRays(rotation.Model)), Vector3d.Zero);
        return new TwoViewGeometry(TwoViewKind.Rotation, rotation.Inliers, [motion]);
    }

    private List<Pose> MotionsOfHomography(Consensus<Matrix3d> homography) =>
        WithPointsInFront(Motions.OfHomography(BetweenRays(homography.Model)), homography.Inliers);

    private List<Pose> MotionsOfFundamental(Consensus<Matrix3d> fundamental)
    {
        var essential = _calibration.Transposed() * fundamental.Model * _calibration;
        return WithPointsInFront(Motions.OfEssential(essential), fundamental.Inliers);
    }

    /// <summary>The motions that pass the cheirality test, sorted by how many inliers they put in front.</summary>
    private List<Pose> WithPointsInFront(IEnumerable<Pose> motions, int[] inliers)
    {
        int CountInFront(Pose motion) => inliers.Count(i => Motions.IsInFront(motion, RaysOf(_pairs[i])));

        var ranked = motions
            .Select(motion => (Motion: motion, InFront: CountInFront(motion)))
            .OrderByDescending(entry => entry.InFront)
            .ToList();
        var passing = ranked.Where(entry => entry.InFront >= MinShareInFront * ranked[0].InFront);
        return [.. passing.Select(entry => entry.Motion)];
    }
}
