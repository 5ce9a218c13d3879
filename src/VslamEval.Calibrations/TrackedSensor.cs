using VslamEval.Calibrations.Documents;
using VslamEval.Files;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Calibrations;

/// <summary>
/// A marker or a prism of the EuRoC layout. Its <c>data.csv</c> has its own poses, and the <c>sensor.yaml</c> beside
/// that says where it sits on the body.
/// </summary>
/// <param name="SensorFile">The path of that <c>sensor.yaml</c>.</param>
/// <param name="BodyFromSensor">Its <c>T_BS</c>.</param>
/// <param name="HasOrientations">Whether the sensor measures more than positions.</param>
internal sealed record TrackedSensor(string SensorFile, Pose BodyFromSensor, bool HasOrientations)
{
    public const string WarningCode = "truth-frame";

    // A sensor within these metres and radians of the body is the body.
    public const double NegligibleMetres = 0.001;
    private const double NegligibleAngle = 0.001;

    public static string SensorFileBeside(string poseFile) => new Place(poseFile).Resolve("sensor.yaml");

    /// <summary>A file of another name may be anything that was saved in the sensor's folder.</summary>
    public static bool IsSensorsOwnData(string poseFile) => Path.GetFileName(poseFile) == "data.csv";

    public static bool IsAtBody(Pose bodyFromSensor) =>
        bodyFromSensor.Translation.Length < NegligibleMetres && bodyFromSensor.Rotation.Angle < NegligibleAngle;

    /// <summary>The sensor whose poses a file holds, or null if nothing shows that they are not the body's.</summary>
    public static TrackedSensor? Of(string poseFile)
    {
        var sensorFile = SensorFileBeside(poseFile);
        if (!IsSensorsOwnData(poseFile) || !File.Exists(sensorFile))
        {
            return null;
        }

        try
        {
            var bodyFromSensor = ExtrinsicFile.ReadBodyFromSensor(sensorFile);
            var hasOrientations = Document.Load(sensorFile).Find("sensor_type")?.Text != "position";
            return IsAtBody(bodyFromSensor) ? null : new TrackedSensor(sensorFile, bodyFromSensor, hasOrientations);
        }
        catch (InputException)
        {
            // The user has not named this file, so a fault in it must not stop the command.
            return null;
        }
    }

    /// <summary>
    /// Makes an extrinsic from a calibration start at the sensor, since the calibration starts at the body.
    /// </summary>
    public static PoseSource ThroughBody(PoseSource source)
    {
        if (source.Correction.CameraFromBody is not { } cameraFromBody || Of(source.Path) is not { } sensor)
        {
            return source;
        }

        var cameraFromSensor = cameraFromBody * sensor.BodyFromSensor;
        return source with { Correction = source.Correction with { CameraFromBody = cameraFromSensor } };
    }

    /// <summary>
    /// Adds a warning if a sensor's poses are about to be compared as they stand with another frame's.
    /// </summary>
    public static PoseSource Check(PoseSource source, PoseSource other)
    {
        var isMoved = source.Correction.CameraFromBody is not null || other.Correction.CameraFromBody is not null;
        if (isMoved || Of(source.Path) is not { } sensor || Of(other.Path)?.BodyFromSensor == sensor.BodyFromSensor)
        {
            return source;
        }

        return source with
        {
            Assumption = new Warning(WarningCode, sensor.Describe(source)),
        };
    }

    private string Describe(PoseSource source)
    {
        var metres = Number.Format(Math.Round(BodyFromSensor.Translation.Length, digits: 3));
        var found =
            $"{source.Path} is scored as it stands, but by {SensorFile} it follows a sensor {metres} m from the body";
        if (!HasOrientations)
        {
            return $"{found}. Positions alone cannot be moved, so where the body turns the errors include that.";
        }

        var (rotation, position) = BodyFromSensor;
        double[] numbers = [position.X, position.Y, position.Z, rotation.X, rotation.Y, rotation.Z, rotation.W];
        var extrinsic = string.Join(' ', numbers.Select(number => Number.Format(Math.Round(number, digits: 6))));
        var degrees = Number.Format(Math.Round(double.RadiansToDegrees(rotation.Angle), digits: 1));
        return $"{found} and turned by {degrees} degrees. If the other file follows the body, give "
            + $"{source.Options.Spell("extrinsic", extrinsic)}. "
            + "If it follows a camera, give that option the camera's sensor.yaml.";
    }
}
