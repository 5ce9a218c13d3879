using VslamEval.Colmap;
using VslamEval.Files;

namespace VslamEval.Datasets.Estimates.Colmap;

/// <summary>
/// Checks a model's keypoints against its own projections of their points. Tools that work on resized or padded images
/// write the camera of the originals, and leave the keypoints as they were. Those would be scored as measurements.
/// </summary>
internal static class ColmapKeypointCheck
{
    /// <summary>By default, COLMAP drops every observation that is more pixels than this off.</summary>
    private const double MaxMedianPixels = 4;

    /// <summary>A smaller error counts from this many pixels on, if a scale and a shift explain it.</summary>
    private const double MinExplainedPixels = 0.5;

    /// <summary>A scale and a shift explain an error if they leave at most this share of it.</summary>
    private const double ExplainedShare = 0.25;

    /// <summary>So few keypoints may fit a scale and a shift by chance.</summary>
    private const int MinKeypointsToFit = 12;

    private const int MaxSamplesPerImage = 100;

    public static IEnumerable<Warning> Run(ColmapModel model, ColmapImage[] images, Camera ofSequence)
    {
        if (CheckProjections(model, images, ofSequence) is { } misplaced)
        {
            yield return misplaced;
        }

        var keypoints = images.SelectMany(image => image.Keypoints);
        var withoutPoint = keypoints.Count(keypoint => !model.Points.ContainsKey(keypoint.PointId));
        if (withoutPoint > 0)
        {
            var message = $"{withoutPoint} keypoints name a point that is not in points3D, and are left out.";
            yield return new Warning("missing-points", message);
        }

        var outside = keypoints.Count(keypoint => !ofSequence.Contains(keypoint.OurPixel));
        if (outside > 0)
        {
            var message = $"{outside} keypoints lie outside their image. Those that would start a track are left out.";
            yield return new Warning("keypoints-outside", message);
        }
    }

    private static Warning? CheckProjections(ColmapModel model, ColmapImage[] images, Camera ofSequence)
    {
        var samplesByImage = Array.ConvertAll(images, image => Sample(model, image, ofSequence));
        var samples = samplesByImage.SelectMany(ofImage => ofImage).ToList();
        var medianPixels = PixelPair.MedianDistance(samples);
        var farImages = images.Where((_, i) => PixelPair.MedianDistance(samplesByImage[i]) > MaxMedianPixels).ToList();
        var cause = medianPixels > MinExplainedPixels ? DescribeResizing(samples, medianPixels) : null;
        if (farImages.Count == 0 && cause is null)
        {
            return null;
        }

        var finding =
            medianPixels > MaxMedianPixels || cause is not null
                ? $"The keypoints lie a median of {medianPixels:0.##} px"
                : $"In {farImages.Count} of {images.Length} images, such as {farImages[0].Name}, "
                    + $"most keypoints lie over {MaxMedianPixels} px";
        var lacking = images
            .Select(image => model.Cameras[image.CameraId])
            .FirstOrDefault(camera => camera.ToCamera() is null);
        var lens = lacking is null
            ? ""
            : $" The sequence's camera stood in for the model's {Excerpt.Of(lacking.Model)}, which VslamEval lacks.";
        return new Warning(
            "keypoints-off-projections",
            $"{finding} from the model's own projections of their points.{lens}{cause} The errors of the measurements "
                + "and of the map depend on the keypoints, and that of the trajectory does not. "
                + "Write the keypoints in the pixels of the export's images."
        );
    }

    /// <summary>Some keypoints of an image, each with the projection of its point.</summary>
    private static PixelPair[] Sample(ColmapModel model, ColmapImage image, Camera ofSequence)
    {
        var camera = model.Cameras[image.CameraId].ToCamera() ?? ofSequence;
        var stride = image.Keypoints.Length / MaxSamplesPerImage + 1;
        var samples = new List<PixelPair>();
        for (var i = 0; i < image.Keypoints.Length; i += stride)
        {
            var keypoint = image.Keypoints[i];
            if (model.Points.TryGetValue(keypoint.PointId, out var point))
            {
                samples.Add(new PixelPair(camera.Project(image.CameraFromWorld * point), keypoint.OurPixel));
            }
        }

        return [.. samples];
    }

    /// <summary>Says which scale and shift along each axis explain the keypoints, or returns null if none do.</summary>
    private static string? DescribeResizing(List<PixelPair> samples, double medianPixels)
    {
        if (samples.Count < MinKeypointsToFit)
        {
            return null;
        }

        var alongU = FitLine(samples, pixel => pixel.U);
        var alongV = FitLine(samples, pixel => pixel.V);
        var fitted = samples.Select(sample =>
            sample with
            {
                Expected = new Pixel(alongU.At(sample.Expected.U), alongV.At(sample.Expected.V)),
            }
        );
        var remainingPixels = PixelPair.MedianDistance(fitted);
        if (!double.IsFinite(remainingPixels) || remainingPixels > ExplainedShare * medianPixels)
        {
            return null;
        }

        return $" They fit to {remainingPixels:0.##} px those of an image that was scaled by {alongU.Scale:0.###} and "
            + $"{alongV.Scale:0.###} along x and y, "
            + $"and shifted by {Rounded(alongU.Shift)} and {Rounded(alongV.Shift)} px.";
    }

    private static string Rounded(double pixels) => Number.Format(Math.Round(pixels, digits: 1));

    /// <summary>The least-squares line from the projections to the keypoints, along one axis.</summary>
    private static Line FitLine(List<PixelPair> samples, Func<Pixel, double> coordinate)
    {
        var meanExpected = samples.Average(sample => coordinate(sample.Expected));
        var meanFound = samples.Average(sample => coordinate(sample.Found));
        double covariance = 0;
        double variance = 0;
        foreach (var (expected, found) in samples)
        {
            var deviation = coordinate(expected) - meanExpected;
            covariance += deviation * (coordinate(found) - meanFound);
            variance += deviation * deviation;
        }

        var scale = covariance / variance;
        return new Line(scale, Shift: meanFound + Line.Corner - scale * (meanExpected + Line.Corner));
    }

    /// <summary>A scale about the image's corner, as resizing has it, and then a shift.</summary>
    private readonly record struct Line(double Scale, double Shift)
    {
        /// <summary>How far the corner lies before the first pixel's centre.</summary>
        public const double Corner = 0.5;

        public double At(double coordinate) => Scale * (coordinate + Corner) + Shift - Corner;
    }
}
