using VslamEval.Files;
using VslamEval.Files.Xml;
using VslamEval.Geometry;
using VslamEval.Sequences;

namespace VslamEval.Logs;

/// <summary>
/// Writes the XML of a log: the root's start tag, any warnings, the experiment, the frames, the results of a last
/// optimisation, and the root's end tag. It checks nothing; that is the job of <see cref="LogWriter"/>. A log without
/// the end tag is one that was cut off.
/// </summary>
internal sealed class LogFileWriter : IDisposable
{
    private const int BufferCharacters = 1 << 16;

    private readonly string _folder;
    private readonly StreamWriter _file;
    private readonly XmlOutput _xml;

    /// <summary>Replaces any earlier log in the folder with an empty file.</summary>
    public LogFileWriter(string folder, Experiment experiment)
    {
        _folder = Path.GetFullPath(folder);
        _file = new StreamWriter(LogFolder.Create(folder, experiment), TextFile.Utf8, BufferCharacters);
        _xml = new XmlOutput(_file);
    }

    /// <summary>Puts the root's start tag on disk, so that even a crash before the first frame leaves a log.</summary>
    public void WriteStart(string system, string sequencePath, string? sequenceId, MapScale scale, Oracle oracle)
    {
        _xml.Start(LogReader.RootName)
            .Set("version", 1)
            .Set("system", system)
            .Set("sequence", sequencePath)
            .Set("sequenceId", sequenceId)
            .Set("scale", scale == MapScale.Metric ? "metric" : "unknown")
            .Set("oracle", OracleData.Format(oracle))
            .Set("writer", Product.Version)
            .FinishTag();
        _file.Flush();
    }

    public void WriteWarning(Warning warning)
    {
        var message = XmlOutput.ShortenToFit(warning.Message);
        _xml.Start("warning").Set("code", warning.Code).Set("message", message).End();
    }

    /// <summary>Writes what <see cref="LoggedExperiment"/> reads.</summary>
    public void WriteExperiment(Experiment experiment, Parameters parameters)
    {
        var replayedLog = experiment.Features is null ? null : Paths.Relative(_folder, experiment.Features);
        _xml.Start("experiment")
            .Set("noise", experiment.Noise)
            .Set("seed", experiment.Seed)
            .Set("features", replayedLog);
        experiment.Sensor.Write(_xml);
        WriteParameters(parameters);
        _xml.End();
    }

    /// <summary>Puts a frame on disk at once, so that a later crash cannot lose it.</summary>
    public void WriteFrame(LogFrame frame)
    {
        LogFrameXml.Write(_xml, frame);
        _file.Flush();
    }

    /// <summary>Writes the results of a last optimisation, if there are any, and marks the log as whole.</summary>
    public void WriteEnd(IReadOnlyCollection<FinalPose> finalPoses, IReadOnlyCollection<Landmark> finalLandmarks)
    {
        if (finalPoses.Count > 0 || finalLandmarks.Count > 0)
        {
            WriteFinal(finalPoses, finalLandmarks);
        }

        _xml.End();
    }

    public void Dispose() => _file.Dispose();

    /// <summary>
    /// Code can ask for a parameter by any name and with any default. This record of them must not make the whole log
    /// unreadable, so it shortens what is too long, and leaves out a name that would be read as blank or as repeated.
    /// </summary>
    private void WriteParameters(Parameters parameters)
    {
        var names = new HashSet<string>();
        foreach (var (givenName, value) in parameters.Effective)
        {
            var name = XmlOutput.AsReadBack(XmlOutput.ShortenToFit(givenName));
            if (name.Length > 0 && names.Add(name))
            {
                _xml.Start("parameter").Set("name", name).Set("value", XmlOutput.ShortenToFit(value ?? "")).End();
            }
        }
    }

    private void WriteFinal(IEnumerable<FinalPose> poses, IEnumerable<Landmark> landmarks)
    {
        _xml.Start("final");
        foreach (var pose in poses)
        {
            _xml.Start("pose")
                .Set("frame", pose.Frame)
                .Set("map", (double?)pose.Map)
                .SetPose(pose.WorldFromCamera)
                .End();
        }

        foreach (var landmark in landmarks)
        {
            LogFrameXml.WriteLandmark(_xml, landmark);
        }

        _xml.End();
    }
}
