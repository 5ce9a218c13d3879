namespace VslamEval.Slam.Estimation;

/// <summary>
/// What a filter loses, on average, by linearising each measurement for good. The paper's filter does not correct it.
/// </summary>
/// <remarks>
/// <para>
/// A measurement is bilinear in its point's ρ and in the translation t of camera-from-anchor. With the projection's own
/// Jacobian Π, its Jacobian by t is ρΠ, and its Jacobian J(t) by the point has the last column Πt. When later frames
/// move the point by δ, the true cost of the old measurement gains ½|J(t) δ|², which pulls t shorter. With J frozen,
/// that pull is gone. It has the same sign for every point, so more points do not average it out, and the filter
/// overshoots.
/// </para>
/// <para>
/// The pull can be put back, because E[δδᵀ] is the fall ΔΣ in the point's covariance Σ, the inverse of its summed JᵀJ.
/// The expected cost is ½ tr(J ΔΣ Jᵀ), and its gradient by t is Πᵀ J ΔΣ e₃. As all the earlier t grow by one factor,
/// the old measurements of a point together pull on the logarithm of that factor with
/// </para>
/// <code>
///   leverage · ΔΣ e₃,   where the leverage is the sum of JᵀΠt over them.
/// </code>
/// <para>
/// Most of the earlier poses have been marginalised, so the pull is applied along a <i>scale direction</i>: the
/// gradient of log |t| by the state, averaged over the earlier frames. Each frame counts by the pull that it has yet to
/// give, which is the same expression with all of Σ for ΔΣ.
/// </para>
/// </remarks>
internal static class LinearisationBias
{
    /// <summary>The expansion holds only while ρ has a standard deviation below this share of itself.</summary>
    private const double MaxRelativeStandardDeviation = 0.25;

    /// <summary>Less than one point's pull is too little to tell a direction.</summary>
    private const double MinTotalPull = 1;

    /// <summary>Takes note of new points' first measurements. These have t = 0, and so no leverage.</summary>
    public static void Begin(FilterState state, List<LinearisedMeasurement> measurements)
    {
        var pointsByIndex = PointsByIndex(state);
        foreach (var measurement in measurements)
        {
            var point = pointsByIndex[measurement.Entries[JacobianBlock.Point]];
            point.OwnInformation = InformationOnPoint(measurement);
            point.Leverage = Vector3d.Zero;
        }
    }

    /// <summary>Returns the gradient of ½χ² that was lost in the update that has just been made.</summary>
    /// <param name="state">The updated state. The measurements are added to the sums that its points keep.</param>
    /// <param name="measurements">The update's measurements, linearised at that state.</param>
    /// <param name="scaleDirection">The scale direction of the earlier frames. This frame is averaged into it.</param>
    public static double[] LostGradient(
        FilterState state,
        List<LinearisedMeasurement> measurements,
        double[] scaleDirection
    )
    {
        var pulls = new Pulls(state, scaleDirection.Length);
        var pointsByIndex = PointsByIndex(state);
        foreach (var measurement in measurements)
        {
            pulls.Add(pointsByIndex[measurement.Entries[JacobianBlock.Point]], measurement);
        }

        var lostGradient = Array.ConvertAll(scaleDirection, entry => pulls.Lost * entry);
        pulls.AverageInto(scaleDirection);
        return lostGradient;
    }

    private static Dictionary<int, FilterPoint> PointsByIndex(FilterState state) =>
        state.Points.Values.ToDictionary(point => point.Index);

    /// <summary>JᵀJ.</summary>
    private static Matrix3d InformationOnPoint(LinearisedMeasurement measurement)
    {
        var transposed = measurement.TransposedBlock(JacobianBlock.Point);
        return transposed * transposed.Transposed();
    }

    /// <summary>Σe₃, whose last entry is the variance of ρ.</summary>
    private static Vector3d CovarianceWithInverseDepth(FilterPoint point) =>
        point.OwnInformation.Inverse() * Vector3d.UnitZ;

    private static bool IsDepthKnown(FilterPoint point, double variance) =>
        variance > 0 && Math.Sqrt(variance) < MaxRelativeStandardDeviation * point.InverseDepth;

    /// <summary>The sums of the pulls over the measurements of one update.</summary>
    private sealed class Pulls(FilterState state, int stateSize)
    {
        // These are the pulls that are yet to come: on the scale from the earlier frames and from this one, and this
        // frame's again as a gradient by the state.
        private readonly double[] _gradientOfThisFrame = new double[stateSize];
        private double _ofEarlierFrames;
        private double _ofThisFrame;

        /// <summary>The pull on the scale that the earlier frames should have given in this update.</summary>
        public double Lost { get; private set; }

        /// <summary>Adds a measurement to these sums, and to those of its point.</summary>
        public void Add(FilterPoint point, LinearisedMeasurement measurement)
        {
            var anchor = state.AnchorOf(point);
            var cameraFromAnchor = state.LatestFrom(anchor);
            var transposedByPoint = measurement.TransposedBlock(JacobianBlock.Point);
            var transposedByTranslation = measurement.TransposedBlock(JacobianBlock.PoseTranslation);

            var covarianceBefore = CovarianceWithInverseDepth(point);
            point.OwnInformation += InformationOnPoint(measurement);
            var covarianceAfter = CovarianceWithInverseDepth(point);

            if (IsDepthKnown(point, covarianceBefore.Z))
            {
                Lost += point.Leverage.Dot(covarianceBefore - covarianceAfter);
            }

            if (IsDepthKnown(point, covarianceAfter.Z))
            {
                _ofEarlierFrames += point.Leverage.Dot(covarianceAfter);

                // This is Πᵀ J Σe₃. The division takes the ρ out of the Jacobian by the translation.
                var pull =
                    transposedByTranslation * (transposedByPoint.Transposed() * covarianceAfter) / point.InverseDepth;
                _ofThisFrame += pull.Dot(cameraFromAnchor.Translation);
                AddToGradient(pull, anchor, cameraFromAnchor);
            }

            if (point.InverseDepth != 0)
            {
                var scaledParallax = transposedByTranslation.Transposed() * cameraFromAnchor.Translation;
                point.Leverage += transposedByPoint * scaledParallax / point.InverseDepth;
            }
        }

        /// <summary>Makes the earlier frames' scale direction the weighted mean of itself and this frame's.</summary>
        public void AverageInto(double[] scaleDirection)
        {
            var earlierWeight = Math.Abs(_ofEarlierFrames);
            var totalWeight = Math.Max(MinTotalPull, earlierWeight + Math.Abs(_ofThisFrame));
            for (var i = 0; i < scaleDirection.Length; i++)
            {
                scaleDirection[i] = (earlierWeight * scaleDirection[i] + _gradientOfThisFrame[i]) / totalWeight;
            }
        }

        /// <summary>A pull on t acts on the latest pose, and in the opposite sense on the anchor.</summary>
        private void AddToGradient(Vector3d pull, FilterPose anchor, Pose cameraFromAnchor)
        {
            AddToGradient(state.Latest.TranslationIndex, pull);
            if (anchor.IsFixed)
            {
                return;
            }

            var inverseRotation = cameraFromAnchor.Rotation.Inverse();
            var torque = pull.Cross(cameraFromAnchor.Translation);
            AddToGradient(anchor.TranslationIndex, -(inverseRotation * pull));
            AddToGradient(anchor.RotationIndex, -(inverseRotation * torque));
        }

        private void AddToGradient(int firstEntry, Vector3d values)
        {
            _gradientOfThisFrame[firstEntry] += values.X;
            _gradientOfThisFrame[firstEntry + 1] += values.Y;
            _gradientOfThisFrame[firstEntry + 2] += values.Z;
        }
    }
}
