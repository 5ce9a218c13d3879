using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Rendering.Rays;
using VslamEval.Rendering.Scenes;
using VslamEval.Rendering.Setups;

namespace VslamEval.Rendering.Starters;

/// <summary>A first setup for someone's scene: the view of its own camera, and a short step to the side.</summary>
internal static class StarterSetup
{
    private const int Width = 640;

    // The limits of a pinhole camera's view. The width is that of its image at a distance of 1.
    private const double MinViewWidth = 2e-4;
    private const double MaxViewWidth = 200;
    private const double MinHeightOverWidth = 0.01;
    private const double MaxHeightOverWidth = 25;

    /// <summary>The scene's distance is measured with a square grid of this many rays a side.</summary>
    private const int GridSide = 9;

    /// <summary>The distance, in the scene's units, that is assumed where the camera sees no surface.</summary>
    private const double DistanceOfEmptyScene = 3;

    /// <summary>The nearer part of the scene is put between this many metres away, and ten times as many.</summary>
    private const double MinNearMetres = 1.5;

    private const int Decimals = 5;

    /// <summary>A scene may ask for the size of the image, and this camera is there only to answer that.</summary>
    private static readonly Camera ImageSize = new()
    {
        Width = Width,
        Height = 480,
        Fx = 1,
        Fy = 1,
        Cx = 0,
        Cy = 0,
    };

    /// <summary>Returns the text of a setup file that is to be saved in <paramref name="folder"/>.</summary>
    public static async Task<string> CreateTextAsync(
        string sceneFile,
        string name,
        string folder,
        bool trusted,
        Action<Warning> warn,
        CancellationToken cancellation
    )
    {
        var scratch = Directory.CreateTempSubdirectory("vslameval-");
        using var leftover = Leftovers.Track(scratch.FullName);
        try
        {
            using var work = new WorkFolder(scratch.FullName);
            var backend = await RenderBackends.ForAsync(Scene.OfFile(sceneFile), cancellation);
            var loader = backend.OpenLoader(ImageSize, trusted, work);
            var loaded = await CheckedScene.LoadAsync(loader, path: [], work, cancellation);

            var camera = await loaded.Scene.FindOwnCameraAsync(cancellation);
            CheckView(camera, sceneFile, warn);

            var caster = loaded.Scene.OpenRayCaster(new RenderOptions(), neededFor: "init");
            var path = await PlanPathAsync(camera, caster, cancellation);
            var source = Paths.Relative(Paths.FollowLinks(folder), Paths.FollowLinks(sceneFile));
            return SetupText(name, source, camera, path);
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    /// <summary>The rightward axis of our camera, which never mirrors, even if the scene's does.</summary>
    private static Vector3d SidewaysOf(SceneCamera camera) => camera.Forward.Cross(camera.Up).Normalized();

    private static void CheckView(SceneCamera camera, string sceneFile, Action<Warning> warn)
    {
        var sideways = SidewaysOf(camera);
        var isPinhole =
            camera.Position.IsFinite
            && sideways.IsFinite
            && camera.Right.Length is > MinViewWidth and < MaxViewWidth
            && camera.Up.Length / camera.Right.Length is > MinHeightOverWidth and < MaxHeightOverWidth;
        if (!isPinhole)
        {
            throw new Place(sceneFile).Error(
                "the scene's camera has no view that a pinhole could have. "
                    + "Start from `vslameval init DIR`, and name the scene there."
            );
        }

        if (sideways.Dot(camera.Right) < 0)
        {
            const string Message =
                "The scene's camera mirrors its picture, as those of right-handed scenes do. "
                + "Ours never does, so left and right will be swapped; the truth holds all the same.";
            warn(new Warning("mirrored-camera", Message));
        }
    }

    private static async Task<SideStep> PlanPathAsync(
        SceneCamera camera,
        IRayCaster caster,
        CancellationToken cancellation
    )
    {
        var sideways = SidewaysOf(camera);
        var cast = await caster.CastAsync([new Ray(camera.Position, sideways), .. GridRays(camera)], cancellation);
        var roomToTheSide = cast.Hits[0]?.Distance ?? double.MaxValue;
        var nearDistance = LowerQuartileOfDistances(cast.Hits[1..]);

        // A scene has no metre. A power of ten that puts its nearer part 1.5 to 15 m away suits a hand-held stereo
        // camera.
        var metresPerUnit = Math.Pow(10, -Math.Floor(Math.Log10(nearDistance / MinNearMetres)));

        // The step is a tenth of that distance, but no more than a third of the room that there is.
        var step = Math.Min(nearDistance / 10, roomToTheSide / 3) * sideways;
        var target = camera.Position + nearDistance * camera.Forward;
        return new SideStep(
            metresPerUnit,
            Start: metresPerUnit * camera.Position,
            End: metresPerUnit * (camera.Position + step),
            LookAt: metresPerUnit * target
        );
    }

    /// <summary>The rays through the centres of a grid's cells on the camera's image.</summary>
    private static IEnumerable<Ray> GridRays(SceneCamera camera)
    {
        const int Reach = GridSide / 2;
        for (var row = -Reach; row <= Reach; row++)
        {
            var upwards = (double)row / GridSide * camera.Up;
            for (var column = -Reach; column <= Reach; column++)
            {
                var rightwards = (double)column / GridSide * camera.Right;
                yield return new Ray(camera.Position, (camera.Forward + rightwards + upwards).Normalized());
            }
        }
    }

    private static double LowerQuartileOfDistances(Hit?[] hits)
    {
        var distances = hits.OfType<Hit>().Select(hit => hit.Distance).Order().ToList();
        return distances.Count > 0 ? distances[distances.Count / 4] : DistanceOfEmptyScene;
    }

    private static string SetupText(string name, string source, SceneCamera camera, SideStep path)
    {
        const string TrajectoryComment =
            "The first keyframe is the scene's own camera. "
            + "`vslameval render setup.xml` with the preview option shows a path in seconds.";
        var evenHeight = 2 * Math.Round(Width * camera.Up.Length / camera.Right.Length / 2);
        var degreesOfView = double.RadiansToDegrees(2 * Math.Atan(camera.Right.Length / 2));
        var fieldOfView = Number.Format(Math.Round(degreesOfView, 2));
        var up = camera.Up.Normalized();
        return $"""
            <setup version="1" name="{XmlOutput.Escape(name)}">
              <!-- World (x, y, z) is POV-Ray <x, z, y> times metresPerUnit, which is a guess. -->
              <scene source="{XmlOutput.Escape(source)}" metresPerUnit="{Number.Format(path.MetresPerUnit)}"/>
              <camera source="bumblebee" width="{Width}" height="{evenHeight}" fieldOfView="{fieldOfView}"/>
              <!-- {TrajectoryComment} -->
              <trajectory interpolation="spline">
                {KeyframeText(seconds: 0, path.Start, path.LookAt, up)}
                {KeyframeText(seconds: 1, path.End, path.LookAt, up)}
              </trajectory>
              <options antialiasing="adaptive"/>
            </setup>

            """;
    }

    private static string KeyframeText(int seconds, Vector3d position, Vector3d lookAt, Vector3d up)
    {
        var place = $"x=\"{Rounded(position.X)}\" y=\"{Rounded(position.Y)}\" z=\"{Rounded(position.Z)}\"";
        return $"<keyframe time=\"{seconds}\" {place} lookAt=\"{Rounded(lookAt)}\" up=\"{Rounded(up)}\"/>";
    }

    private static string Rounded(double value) => Number.Format(Math.Round(value, Decimals));

    private static string Rounded(Vector3d vector) => $"{Rounded(vector.X)} {Rounded(vector.Y)} {Rounded(vector.Z)}";

    /// <summary>The guessed unit of the scene, and the starter's path in metres.</summary>
    private sealed record SideStep(double MetresPerUnit, Vector3d Start, Vector3d End, Vector3d LookAt);
}
