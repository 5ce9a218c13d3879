using VslamEval.Calibrations;
using VslamEval.Datasets.Recorded.Layouts;
using VslamEval.Files;
using VslamEval.Trajectories.PoseFiles;

namespace VslamEval.Datasets.Recorded.Truth;

/// <summary>
/// Finds out what a truth has tracked, such as the body, a marker or a prism, and so how its poses become the camera's:
/// <code>
/// worldFromCamera = worldFromTracked · bodyFromTracked⁻¹ · bodyFromCamera
/// </code>
/// </summary>
internal static class TruthFrame
{
    /// <summary>Where the sequence's left camera is in the frame that the truth tracks.</summary>
    /// <param name="truth">The truth, with what the user says about it.</param>
    /// <param name="recording">The recording.</param>
    /// <param name="bodyFromCamera">The sequence's left camera, which rectification may have turned.</param>
    /// <param name="warnings">Gets a warning if the truth's frame is in doubt.</param>
    public static Pose TrackedFromCamera(
        PoseSource truth,
        Recording recording,
        Pose bodyFromCamera,
        List<Warning> warnings
    )
    {
        // An extrinsic that the user gives takes the place of the data set's. It has moved the truth to the recorded
        // left camera already.
        if (truth.Correction.CameraFromBody is not null)
        {
            return recording.Cameras[0].BodyFromCamera.Inverse() * bodyFromCamera;
        }

        var sensorFile = TrackedSensor.SensorFileBeside(truth.Path);
        if (!File.Exists(sensorFile))
        {
            return bodyFromCamera;
        }

        var isSensorsOwnData = TrackedSensor.IsSensorsOwnData(truth.Path);
        if (!recording.HasSensorFiles)
        {
            if (isSensorsOwnData)
            {
                var message =
                    $"{sensorFile} shows that the truth is that of a sensor of its own, and it is taken for the "
                    + "camera's. `import euroc` moves it to the camera, and so does --truth-extrinsic.";
                warnings.Add(new Warning(TrackedSensor.WarningCode, message));
            }

            return bodyFromCamera;
        }

        var bodyFromTracked = ReadSensor(sensorFile, warnings);
        if (TrackedSensor.IsAtBody(bodyFromTracked))
        {
            return bodyFromCamera;
        }

        if (!isSensorsOwnData)
        {
            var message =
                $"{truth.Path} is taken for the poses of the sensor that {sensorFile} describes. "
                + "If they are the body's, move the file to another folder.";
            warnings.Add(new Warning(TrackedSensor.WarningCode, message));
        }

        return bodyFromTracked.Inverse() * bodyFromCamera;
    }

    /// <summary>Warns that positions without orientations stay those of the tracked point.</summary>
    public static void WarnOfLeverArm(Pose trackedFromCamera, List<Warning> warnings)
    {
        var metres = trackedFromCamera.Translation.Length;
        if (metres >= TrackedSensor.NegligibleMetres)
        {
            var message =
                $"The truth's positions are those of a point {Number.Format(Math.Round(metres, digits: 3))} m from the "
                + "camera, and without orientations they cannot be moved there. Where the camera turns, position "
                + "errors include up to that distance.";
            warnings.Add(new Warning("lever-arm", message));
        }
    }

    private static Pose ReadSensor(string sensorFile, List<Warning> warnings)
    {
        try
        {
            return EurocSensorFile.ReadBodyFromSensor(sensorFile);
        }
        catch (InputException e)
        {
            warnings.Add(
                new Warning(
                    TrackedSensor.WarningCode,
                    $"The truth is taken for the body's, since its sensor's pose cannot be read. {e.Message}"
                )
            );
            return Pose.Identity;
        }
    }
}
