namespace VslamEval.Datasets;

/// <summary>Turns a recording's cameras into the one calibration of a sequence, with the right eye along x.</summary>
internal sealed class Rectification
{
    private readonly RecordedEye[] _eyes;
    private readonly Pixel[][]? _sources;

    public Rectification(RecordedEye[] eyes)
    {
        (_eyes, Camera, BodyFromCamera) = (eyes, eyes[0].Camera, eyes[0].BodyFromEye);
        if (eyes.Length == 1)
        {
            return;
        }

        var (turn, shift) = eyes[0].BodyFromEye.Inverse() * eyes[1].BodyFromEye;
        if (!(shift.X > shift.Length / 2))
        {
            throw new InputException(
                "the second camera does not lie to the right of the first. Check the calibration, or import the first alone with --mono."
            );
        }

        // A hundredth of a pixel is below what any calibration knows.
        Camera = Camera with { Baseline = shift.Length };
        if (
            eyes[0].Camera == eyes[1].Camera
            && Math.Max(turn.Angle, double.Hypot(shift.Y, shift.Z) / shift.X) * Camera.Fx < 0.01
        )
        {
            return;
        }

        // x runs along the baseline, and z as near as it can to the mean of the two optical axes.
        var right = shift.Normalized();
        var down = (Vector3d.UnitZ + turn * Vector3d.UnitZ).Cross(right).Normalized();
        BodyFromCamera *= new Pose(Rotation.FromMatrix(Matrix3d.FromColumns(right, down, right.Cross(down))), default);

        // The widest view, down to half the focal length, in which every pixel comes from both images.
        var (narrow, wide) = (4 * Camera.Fx, Camera.Fx / 2);
        for (var step = 0; step < 40; step++)
        {
            var middle = Pinhole((narrow + wide) / 2);
            (narrow, wide) = eyes.All(eye =>
                Border(middle).All(pixel => eye.Camera.Contains(Source(eye, middle, pixel), margin: 0.5))
            )
                ? (middle.Fx, wide)
                : (narrow, middle.Fx);
        }

        Camera = Pinhole(narrow);
        _sources = Array.ConvertAll(eyes, eye =>
            Enumerable
                .Range(0, Camera.Width * Camera.Height)
                .Select(i => Source(eye, Camera, new(i % Camera.Width, i / Camera.Width)))
                .ToArray()
        );
    }

    public Camera Camera { get; }

    public Pose BodyFromCamera { get; }

    public bool Resamples => _sources is not null;

    /// <summary>A frame as the sequence stores it: the eyes side by side, in grey where the images have no colour.</summary>
    public FrameImage Read(string[] files)
    {
        FrameImage[] images =
        [
            .. _eyes
                .Zip(files)
                .SelectMany(entry =>
                    ImageFile.Read(
                        entry.Second,
                        entry.First.Camera.Width,
                        entry.First.Camera.Height,
                        entry.First.Camera.Eyes,
                        PixelFormat.Rgb
                    )
                ),
        ];
        var joined = new FrameImage(
            Camera.Width * images.Length,
            Camera.Height,
            images.All(IsGrey) ? PixelFormat.Grey : PixelFormat.Rgb
        );
        for (var y = 0; y < Camera.Height; y++)
        {
            var row = joined.Row(y);
            for (var i = 0; i < row.Length; i++)
            {
                var (eye, x) = Math.DivRem(i / joined.Channels, Camera.Width);
                row[i] = _sources is null
                    ? images[eye].Pixels[3 * (y * Camera.Width + x) + i % joined.Channels]
                    : Sample(images[eye], _sources[eye][y * Camera.Width + x], i % joined.Channels);
            }
        }

        return joined;
    }

    private static bool IsGrey(FrameImage image)
    {
        for (var i = 0; i < image.Pixels.Length; i += 3)
        {
            if (image.Pixels[i] != image.Pixels[i + 1] || image.Pixels[i] != image.Pixels[i + 2])
            {
                return false;
            }
        }

        return true;
    }

    private static byte Sample(FrameImage image, Pixel at, int channel)
    {
        var (u, v) = (Math.Clamp(at.U, 0, image.Width - 1.001), Math.Clamp(at.V, 0, image.Height - 1.001));
        var (corner, pixels) = (3 * ((int)v * image.Width + (int)u) + channel, image.Pixels);
        double Across(int left) => double.Lerp(pixels[left], pixels[left + 3], u - (int)u);
        return (byte)(double.Lerp(Across(corner), Across(corner + 3 * image.Width), v - (int)v) + 0.5);
    }

    private static IEnumerable<Pixel> Border(Camera camera) =>
        Enumerable
            .Range(0, 33)
            .Select(i => i / 32.0)
            .SelectMany(t =>
                (Pixel[])
                    [
                        new(t * (camera.Width - 1), 0),
                        new(t * (camera.Width - 1), camera.Height - 1),
                        new(0, t * (camera.Height - 1)),
                        new(camera.Width - 1, t * (camera.Height - 1)),
                    ]
            );

    private Camera Pinhole(double focal) =>
        Camera with
        {
            Fx = focal,
            Fy = focal,
            Cx = (Camera.Width - 1) / 2.0,
            Cy = (Camera.Height - 1) / 2.0,
            Distortion = null,
        };

    private Pixel Source(RecordedEye eye, Camera rectified, Pixel pixel) =>
        eye.Camera.Project(eye.BodyFromEye.Rotation.Inverse() * (BodyFromCamera.Rotation * rectified.Unproject(pixel)));
}
