namespace VslamEval.Slam;

/// <summary>A running SLAM system.</summary>
internal interface ITracker
{
    /// <summary>Takes the next frame, and logs into the frame that is open.</summary>
    void Track(Frame frame, LogWriter log);

    /// <summary>Follows the last frame, with none open.</summary>
    void Finish(LogWriter log, CancellationToken cancellation) { }
}

/// <summary>A system with its parameters read: the truth that they ask for, and what starts it on a sequence.</summary>
internal sealed record Configuration(Oracle Oracle, Func<SequenceReader, ITracker> Start)
{
    /// <summary>Whether it uses one eye alone, and so has no metre.</summary>
    public bool IsMonocular { get; init; }
}

/// <summary>A bundled system.</summary>
/// <param name="Name">For <c>--system</c>.</param>
/// <param name="Description">For <c>list systems</c>.</param>
/// <param name="Configure">Reads the parameters.</param>
internal sealed record ReferenceSystem(string Name, string Description, Func<Settings, Configuration> Configure)
{
    public static IReadOnlyList<ReferenceSystem> All { get; } =
    [new("stereo-ekf", "Stereo EKF with inverse depth bundles and active search, after Funke and Pietzsch", settings =>
        {
            var options = new StereoEkfOptions(settings);
            return new(options.Oracle, reader => new StereoEkf(reader.Camera, options, reader.ReplaysFeatures));
        }), new("keyframe-ba", "Keyframe bundle adjustment, mono or stereo, after Strasdat, Montiel and Davison", settings =>
        {
            var options = new KeyframeOptions(settings, mostFeatures: 5000);
            var window = settings.Integer("window", 8, 1, 1000, "the latest keyframes whose poses are adjusted");
            var revisits =
                settings.Choice(
                    "revisits",
                    ["on", "off"],
                    "look for landmarks that are no longer tracked when their place is seen again"
                ) == "on";
            return options.With(map => new MapAdjuster(map, window, revisits));
        }), new("information-filter", "The Gauss-Newton filter of the same paper, behind the front end of keyframe-ba", settings =>
        {
            var options = new KeyframeOptions(settings, mostFeatures: 1500);
            var pose = Enum.Parse<PoseEstimation>(
                settings.Choice(
                    "pose",
                    ["motion", "approximate", "exact"],
                    "place a keyframe as if the map were exact, or with its uncertainty"
                ),
                ignoreCase: true
            );
            var covariance = settings.Flag("covariance", "log each keyframe's pose covariance");
            return options.With(map => new FilterBackEnd(map, pose, covariance));
        }), new("mono-ekf", "Monocular EKF with inverse depth and one motion model, after Civera, Davison and Montiel", settings => MonoEkfOptions.Single(settings).Configuration), new("imm-ekf", "The same with interacting multiple models: stationary, rotating and general motion", settings => MonoEkfOptions.Bank(settings).Configuration)];

    public IReadOnlyList<SettingInfo> Describe()
    {
        var settings = new Settings(null);
        Configure(settings);
        return settings.Described;
    }

    public Configuration Check(Parameters parameters)
    {
        var configuration = Configure(new(parameters));
        parameters.RejectUnused();
        return configuration;
    }

    /// <summary>Runs over the whole sequence. Wrong parameters are refused before the log is touched.</summary>
    public void Run(
        SequenceReader reader,
        string logFolder,
        Action<long, long> progress,
        CancellationToken cancellation
    )
    {
        var configuration = Check(reader.Parameters);
        var tracker = reader.Oracle.HasFlag(configuration.Oracle)
            ? configuration.Start(reader)
            : throw new InputException($"these parameters of {Name} need the oracle. Ask for it in the experiment.");
        using var log = LogWriter.Create(logFolder, Name, reader, configuration.IsMonocular ? MapScale.Unknown : null);
        foreach (var frame in reader.ReadFrames())
        {
            // With the frame open, an interruption leaves the log marked as cut off.
            log.BeginFrame(frame.Index);
            cancellation.ThrowIfCancellationRequested();
            tracker.Track(frame, log);
            log.EndFrame();
            progress(frame.Index - reader.FirstFrame + 1, reader.FrameCount);
        }

        tracker.Finish(log, cancellation);
    }
}
