namespace VslamEval.Slam;

/// <summary>A running SLAM system.</summary>
internal interface ITracker
{
    /// <summary>Takes the next frame, and logs into the frame that is open.</summary>
    void Track(Frame frame, LogWriter log);
}

/// <summary>A bundled system.</summary>
/// <param name="Name">For <c>--system</c>.</param>
/// <param name="Description">For <c>list systems</c>.</param>
/// <param name="Configure">Reads the parameters, and gives what starts the system on a sequence.</param>
internal sealed record ReferenceSystem(string Name, string Description, Func<Settings, Func<SequenceReader, ITracker>> Configure)
{
    public static IReadOnlyList<ReferenceSystem> All { get; } =
    [
        new("stereo-ekf", "Stereo EKF with inverse depth bundles and active search, after Funke and Pietzsch", settings =>
        {
            var options = new StereoEkfOptions(settings);
            return reader => new StereoEkf(reader.Camera, options, reader.ReplaysFeatures);
        }),
    ];

    public IReadOnlyList<SettingInfo> Describe()
    {
        var settings = new Settings(null);
        Configure(settings);
        return settings.Described;
    }

    /// <summary>Runs over the whole sequence. Wrong parameters are refused before the log is touched.</summary>
    public void Run(SequenceReader reader, string logFolder, Action<long, long> progress, CancellationToken cancellation)
    {
        var start = Configure(new(reader.Parameters));
        reader.Parameters.RejectUnused();
        var tracker = start(reader);
        using var log = LogWriter.Create(logFolder, Name, reader);
        foreach (var frame in reader.ReadFrames())
        {
            // With the frame open, an interruption leaves the log marked as cut off.
            log.BeginFrame(frame.Index);
            cancellation.ThrowIfCancellationRequested();
            tracker.Track(frame, log);
            log.EndFrame();
            progress(frame.Index - reader.FirstFrame + 1, reader.FrameCount);
        }
    }
}
