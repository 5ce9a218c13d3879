using System.Globalization;

namespace VslamEval.Datasets;

/// <summary>Turns a COLMAP model into a full log: a track's first keypoint is its feature, and the later ones are its measurements.</summary>
internal static class ColmapImport
{
    public static ImportedLog Import(string path, LogTarget target)
    {
        using var reader = SequenceReader.Open(target.Sequence);
        var (model, sequence, camera) = (ColmapModel.Load(path), reader.Sequence, reader.Camera);
        var frames = new SortedDictionary<int, ColmapImage>();
        foreach (var image in model.Images.Where(image => !IsRightEye(image.Name)))
        {
            var size = model.Cameras.GetValueOrDefault(image.Camera);
            if (size != (camera.Width, camera.Height))
            {
                throw new Place(path).Error(
                    $"{image.Name} is {size.Width}x{size.Height} in the model, and the sequence's camera is {camera.Width}x{camera.Height}. Run COLMAP on an export of the sequence."
                );
            }

            var index = FrameOf(image.Name, sequence)
                ?? throw new Place(path).Error(
                    $"the image {image.Name} is no frame of {sequence.Folder}. Keep the names that `vslameval export` gave."
                );
            if (!frames.TryAdd(index, image))
            {
                throw new Place(path).Error(
                    $"{frames[index].Name} and {image.Name} are both frame {index}. Run COLMAP on one export's images."
                );
            }

            if (
                !image.CameraFromWorld.Translation.IsFinite
                || image.Keypoints.Exists(keypoint =>
                    !double.IsFinite(keypoint.Pixel.U + keypoint.Pixel.V)
                    || model.Points.GetValueOrDefault(keypoint.Point) is { IsFinite: false }
                )
            )
            {
                throw new Place(path).Error(
                    $"{image.Name} has a pose, a keypoint or a point that is not finite. Have COLMAP write the model again."
                );
            }
        }

        List<Warning> warnings =
            model.Images.Count > frames.Count
                ? [new("left-eye-only", $"{model.Images.Count - frames.Count} images of the right eye are left out.")]
                : [];
        using var log = target.Create(reader, "colmap", MapScale.Unknown, warnings);
        var started = new HashSet<long>();
        foreach (var (index, image) in frames)
        {
            log.BeginFrame(index);
            log.LogPose(image.CameraFromWorld.Inverse());

            // SIFT gives a spot one keypoint for each of its orientations, and several may join one track.
            foreach (
                var (id, (u, v)) in image
                    .Keypoints.Where(keypoint => model.Points.ContainsKey(keypoint.Point))
                    .DistinctBy(keypoint => keypoint.Point)
            )
            {
                var pixel = new Pixel(u - 0.5, v - 0.5);
                if (started.Contains(id))
                {
                    log.LogMeasurement(id, pixel);
                }
                else if (camera.Contains(pixel) && started.Add(id))
                {
                    log.LogFeature(id, pixel);
                    log.LogLandmark(id, model.Points[id]);
                }
            }

            log.EndFrame();
        }

        return new(frames.Count, sequence.Frames.Count, started.Count, warnings);
    }

    private static bool IsRightEye(string name) => name.Split('/', '\\').Any(part => part is "cam1" or "image_1");

    /// <summary>EuRoC's names are nanoseconds, TUM's seconds, KITTI's count from the first frame, and a sequence's own are indices.</summary>
    private static int? FrameOf(string name, Sequence sequence)
    {
        var (stem, first) = (Path.GetFileNameWithoutExtension(name.Replace('\\', '/')), sequence.Frames[0].Index);
        if (!decimal.TryParse(stem, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var number))
        {
            return null;
        }

        if (!stem.Contains('.') && number < Sequence.MaxFrames)
        {
            var (own, counted) = ((int)number, first + (int)number);
            return name.Contains("image_0", StringComparison.Ordinal) || !sequence.Has(own)
                ? sequence.Has(counted)
                    ? counted
                    : null
                : own == counted || !sequence.Has(counted)
                    ? own
                    : throw new InputException(
                        $"{name} could be frame {own} or {counted}, as the sequence starts at frame {first}. Run COLMAP on a euroc or tum export, whose names are times."
                    );
        }

        var nanoseconds = (stem.Contains('.') && number < 1e10m ? number * 1e9m : number) - Exporter.Epoch(sequence);
        var (low, high) = (0, sequence.Frames.Count - 1);
        while (low < high)
        {
            (low, high) =
                (low + high) / 2 is var middle && sequence.Frames[middle].Time.Nanoseconds < nanoseconds - 1000
                    ? (middle + 1, high)
                    : (low, middle);
        }

        return Math.Abs(sequence.Frames[low].Time.Nanoseconds - nanoseconds) <= 1000 ? first + low : null;
    }
}
