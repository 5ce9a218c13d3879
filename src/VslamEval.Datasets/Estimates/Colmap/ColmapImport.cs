using VslamEval.Colmap;
using VslamEval.Files;
using VslamEval.Geometry;
using VslamEval.Sequences;

namespace VslamEval.Datasets.Estimates.Colmap;

/// <summary>
/// Turns a COLMAP model into a full log of unknown scale. A track's first keypoint becomes its feature, the later ones
/// become its measurements, and its point becomes the landmark.
/// </summary>
internal static class ColmapImport
{
    public static ImportedLog Import(string path, LogTarget target)
    {
        using var reader = SequenceReader.Open(target.Sequence);
        var model = ColmapModel.Load(path);
        var imagesByFrame = AssignLeftImagesToFrames(model, reader.Sequence, new Place(path));

        var warnings = new List<Warning>();
        var rightImageCount = model.Images.Count - imagesByFrame.Count;
        if (rightImageCount > 0)
        {
            warnings.Add(new Warning("left-eye-only", $"{rightImageCount} images of the right camera are left out."));
        }

        ColmapImage[] images = [.. imagesByFrame.Values];
        warnings.AddRange(ColmapCameraCheck.Run(model, images, reader.Camera));
        warnings.AddRange(ColmapKeypointCheck.Run(model, images, reader.Camera));

        using var log = target.CreateLog(reader, defaultSystem: "colmap", MapScale.Unknown, warnings);
        var startedTracks = new HashSet<long>();
        foreach (var (frameIndex, image) in imagesByFrame)
        {
            log.BeginFrame(frameIndex);
            log.LogPose(image.CameraFromWorld.Inverse());
            LogKeypoints(log, image, model, reader.Camera, startedTracks);
            log.EndFrame();
        }

        return new ImportedLog(imagesByFrame.Count, reader.FrameCount, startedTracks.Count, warnings);
    }

    /// <summary>
    /// Checks every image before the log is started, so that a wrong model leaves an earlier log alone.
    /// </summary>
    private static SortedDictionary<int, ColmapImage> AssignLeftImagesToFrames(
        ColmapModel model,
        Sequence sequence,
        Place modelPlace
    )
    {
        var imagesByFrame = new SortedDictionary<int, ColmapImage>();
        foreach (var image in model.Images.Where(image => !ExportedImageNames.IsOfRightCamera(image.Name)))
        {
            RequireSizeOfCamera(image, model, sequence.Camera, modelPlace);
            if (ExportedImageNames.FrameOf(image.Name, sequence) is not { } frameIndex)
            {
                throw modelPlace.Error(
                    $"the image {image.Name} is no frame of {sequence.Folder}. "
                        + "Keep the names that `vslameval export` gave."
                );
            }

            if (!imagesByFrame.TryAdd(frameIndex, image))
            {
                throw modelPlace.Error(
                    $"{imagesByFrame[frameIndex].Name} and {image.Name} are both frame {frameIndex}. "
                        + "Run COLMAP on one export's images."
                );
            }

            RequireFinite(image, model, modelPlace);
        }

        return imagesByFrame;
    }

    private static void RequireSizeOfCamera(ColmapImage image, ColmapModel model, Camera camera, Place modelPlace)
    {
        if (model.Cameras.GetValueOrDefault(image.CameraId)?.Size is not { } size)
        {
            throw modelPlace.Error(
                $"{image.Name} has the camera {image.CameraId}, which the model lacks. Have COLMAP write it again."
            );
        }

        if (size.Width != camera.Width || size.Height != camera.Height)
        {
            throw modelPlace.Error(
                $"{image.Name} is {size.Width}x{size.Height} in the model, "
                    + $"and the sequence's camera is {camera.Width}x{camera.Height}. "
                    + "Run COLMAP on an export of the sequence."
            );
        }
    }

    private static void RequireFinite(ColmapImage image, ColmapModel model, Place modelPlace)
    {
        var hasFinitePose = IsInRange(image.CameraFromWorld.Translation.Length);
        var hasFiniteKeypoints = image.Keypoints.All(keypoint =>
            IsInRange(double.Hypot(keypoint.Pixel.U, keypoint.Pixel.V))
        );
        var hasFinitePoints = image.Keypoints.All(keypoint =>
            IsInRange(model.Points.GetValueOrDefault(keypoint.PointId).Length)
        );
        if (!hasFinitePose || !hasFiniteKeypoints || !hasFinitePoints)
        {
            throw modelPlace.Error(
                $"{image.Name} has a pose, a keypoint or a point that is not finite, or beyond 1e100. "
                    + "Have COLMAP write the model again."
            );
        }
    }

    private static bool IsInRange(double length) => GeometryXml.Coordinate.Contains(length);

    private static void LogKeypoints(
        LogWriter log,
        ColmapImage image,
        ColmapModel model,
        Camera camera,
        HashSet<long> startedTracks
    )
    {
        // SIFT gives a spot one keypoint for each of its orientations, and several of those may join one track.
        var keypoints = image
            .Keypoints.Where(keypoint => model.Points.ContainsKey(keypoint.PointId))
            .DistinctBy(keypoint => keypoint.PointId);
        foreach (var keypoint in keypoints)
        {
            var id = keypoint.PointId;
            var pixel = keypoint.OurPixel;
            if (startedTracks.Contains(id))
            {
                log.LogMeasurement(id, pixel);
            }
            else if (camera.Contains(pixel))
            {
                startedTracks.Add(id);
                log.LogFeature(id, pixel);
                log.LogLandmark(id, model.Points[id]);
            }
        }
    }
}
