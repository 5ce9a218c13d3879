namespace VslamEval.Datasets.Bundles;

/// <summary>Reads a <see cref="BalFile"/> in BAL's own format.</summary>
internal static class BalReader
{
    private const int NumbersPerObservation = 4;
    private const int NumbersPerCamera = 9;
    private const int NumbersPerPoint = 3;

    public static BalFile Read(NumberStream numbers)
    {
        var cameraCount = numbers.ReadInteger("the number of cameras", min: 1, max: int.MaxValue);
        var pointCount = numbers.ReadInteger("the number of points", min: 1, max: int.MaxValue);
        var observationCount = numbers.ReadInteger("the number of observations", min: 1, max: int.MaxValue);
        var promisedNumbers =
            (long)NumbersPerCamera * cameraCount
            + (long)NumbersPerPoint * pointCount
            + (long)NumbersPerObservation * observationCount;
        numbers.RequireRoomFor(
            $"{cameraCount} cameras, {pointCount} points and {observationCount} observations",
            promisedNumbers,
            largestCount: Math.Max(observationCount, Math.Max(cameraCount, pointCount))
        );

        var observations = NumberStream.ReadMany(observationCount, () =>
            ReadObservation(numbers, cameraCount, pointCount)
        );
        var cameras = NumberStream.ReadMany(cameraCount, () =>
            NumberStream.ReadMany(NumbersPerCamera, numbers.ReadReal)
        );
        var points = NumberStream.ReadMany(pointCount, numbers.ReadVector);
        numbers.RequireEnd();
        return new BalFile(observations, cameras, points);
    }

    private static BalObservation ReadObservation(NumberStream numbers, int cameraCount, int pointCount)
    {
        var camera = numbers.ReadInteger("the camera", min: 0, max: cameraCount - 1);
        var point = numbers.ReadInteger("the point", min: 0, max: pointCount - 1);
        var u = numbers.ReadReal();
        var v = numbers.ReadReal();
        return new BalObservation(camera, point, u, v);
    }
}
