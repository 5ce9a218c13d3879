using VslamEval.Calibrations;
using VslamEval.Files;
using VslamEval.Imaging;

namespace VslamEval.Datasets.Recorded;

/// <summary>
/// Fits the cameras of a file that the user gives to the image files of a frame. The body is the left camera.
/// </summary>
internal static class GivenCameras
{
    /// <summary>Returns a camera for each file of a frame.</summary>
    /// <param name="file">The calibration.</param>
    /// <param name="images">
    /// The files of one frame: the left image, perhaps the right one, or both side by side.
    /// </param>
    /// <param name="isMonocular">Whether the left camera alone is wanted.</param>
    /// <param name="warnings">Gets what was assumed, and what looks wrong.</param>
    public static RecordedCamera[] Read(CameraFile file, string[] images, bool isMonocular, List<Warning> warnings)
    {
        var header = ImageFile.ReadHeader(images[0]);
        var (width, height) = header.Size(isTurnedUpright: true);
        var imageSize = new ImageSize(width, height);

        // The two cameras of a pair may give the same warning.
        void Warn(Warning warning)
        {
            if (!warnings.Contains(warning))
            {
                warnings.Add(warning);
            }
        }

        if (images.Length > 1)
        {
            var pair = file.ReadPair(() => imageSize, Warn);
            RequireSize(file, pair.Left, imageSize, images[0]);
            return [new RecordedCamera(pair.Left, Pose.Identity), new RecordedCamera(pair.Right, pair.LeftFromRight)];
        }

        var calibratedSize = file.Size ?? imageSize;
        var holdsBothImages = file.IsStereo && imageSize == calibratedSize with { Width = 2 * calibratedSize.Width };
        if (!isMonocular && file.IsStereo && (holdsBothImages || file.Own is not null))
        {
            return [new RecordedCamera(SideBySide(file, file.ReadPair(() => imageSize, Warn)), Pose.Identity)];
        }

        var camera = file.ReadFirst(() => imageSize, Warn);
        if (!holdsBothImages)
        {
            RequireSize(file, camera, imageSize, images[0]);
        }

        if (!isMonocular && file.IsStereo)
        {
            var message =
                $"{file.Place} has a second camera, and the images are taken for those of the first. "
                + "--right names the folder of the second camera's images, and --mono leaves it out.";
            Warn(new Warning("unused-cameras", message));
        }

        return [new RecordedCamera(camera, Pose.Identity)];
    }

    /// <summary>A camera with a baseline says that each file holds both images.</summary>
    private static Camera SideBySide(CameraFile file, CameraPair pair) =>
        file.Own
        ?? pair.Rectified
        ?? throw file.Place.Error(
            "the two cameras differ or are not parallel, and such a pair is rectified only from separate images. "
                + "Split the images into two folders and give --right, or keep the left halves with --mono."
        );

    /// <summary>
    /// Refuses another tool's calibration for images of another size, and names both files. An image may still be
    /// turned by its EXIF orientation, which <see cref="RecordedImages"/> decides when it checks them all.
    /// </summary>
    private static void RequireSize(CameraFile file, Camera camera, ImageSize imageSize, string image)
    {
        var calibratedSize = new ImageSize(camera.Width, camera.Height);
        var turnedSize = new ImageSize(camera.Height, camera.Width);
        if (file.Own is null && imageSize != calibratedSize && imageSize != turnedSize)
        {
            throw new Place(image).Error(
                $"the image is {imageSize}, and {file.Place} is a calibration for {calibratedSize}. "
                    + "Give the calibration of these images; if they were scaled, scale its size and intrinsics alike."
            );
        }
    }
}
