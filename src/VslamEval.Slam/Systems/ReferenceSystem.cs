using VslamEval.Slam.Estimation;
using VslamEval.Slam.Keyframes;
using VslamEval.Slam.Monocular;
using VslamEval.Slam.Stereo;

namespace VslamEval.Slam.Systems;

/// <summary>A SLAM system that comes with the tool.</summary>
/// <param name="Name">What <c>--system</c> calls it.</param>
/// <param name="Description">Its line in <c>list systems</c>.</param>
/// <param name="Configure">Reads its parameters, in the order in which they are listed.</param>
internal sealed record ReferenceSystem(string Name, string Description, Func<Settings, Configuration> Configure)
{
    public static IReadOnlyList<ReferenceSystem> All { get; } =
    [
        new ReferenceSystem(
            Name: "stereo-ekf",
            Description: "Stereo EKF with inverse depth bundles and active search, after Funke and Pietzsch",
            Configure: ConfigureStereoEkf
        ),
        new ReferenceSystem(
            Name: "keyframe-ba",
            Description: "Keyframe bundle adjustment, mono or stereo, after Strasdat, Montiel and Davison",
            Configure: ConfigureKeyframeBundleAdjustment
        ),
        new ReferenceSystem(
            Name: "information-filter",
            Description: "The Gauss-Newton filter of the same paper, behind the front end of keyframe-ba",
            Configure: ConfigureInformationFilter
        ),
        new ReferenceSystem(
            Name: "mono-ekf",
            Description: "Monocular EKF with inverse depth and one motion model, after Civera, Davison and Montiel",
            Configure: ConfigureMonoEkf
        ),
        new ReferenceSystem(
            Name: "imm-ekf",
            Description: "The same with interacting multiple models: stationary, rotating and general motion",
            Configure: ConfigureImmEkf
        ),
    ];

    /// <summary>The system's parameters, with their defaults.</summary>
    public IReadOnlyList<SettingInfo> Describe()
    {
        var settings = new Settings(parameters: null);
        Configure(settings);
        return settings.Described;
    }

    /// <summary>Reads the parameters, and refuses any that are wrong or that the system does not have.</summary>
    public Configuration Check(Parameters parameters)
    {
        var configuration = Configure(new Settings(parameters));
        parameters.RejectUnused();
        return configuration;
    }

    /// <summary>Runs over the whole sequence. Wrong parameters are refused before the log is touched.</summary>
    /// <param name="reader">The sequence, with the experiment's parameters.</param>
    /// <param name="logFolder">Where the log is written.</param>
    /// <param name="progress">Is told the number of frames done, and the number of all.</param>
    /// <param name="cancellation">Interrupts the run.</param>
    public void Run(
        SequenceReader reader,
        string logFolder,
        Action<long, long> progress,
        CancellationToken cancellation
    )
    {
        var configuration = Check(reader.Parameters);
        if (!reader.Oracle.HasFlag(configuration.Oracle))
        {
            throw new InputException($"these parameters of {Name} need the oracle. Ask for it in the experiment.");
        }

        var tracker = configuration.Start(reader);

        // No reference system uses depth images, so only a baseline gives it metres.
        var usesBaseline = reader.Camera.IsStereo && !configuration.IsMonocular;
        var scale = usesBaseline ? MapScale.Metric : MapScale.Unknown;
        using var log = LogWriter.Create(logFolder, Name, reader, scale);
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

    private static Configuration ConfigureStereoEkf(Settings settings)
    {
        var options = new StereoEkfOptions(settings);
        return new Configuration(options.Oracle, reader => new StereoEkf(
            reader.Camera,
            options,
            reader.ReplaysFeatures
        ));
    }

    private static Configuration ConfigureKeyframeBundleAdjustment(Settings settings)
    {
        var options = new KeyframeOptions(settings, mostFeatures: 5000);
        var window = settings.Integer(
            "window",
            fallback: 8,
            min: 1,
            max: 1000,
            "the latest keyframes whose poses are adjusted"
        );
        var revisits = settings.Choice(
            "revisits",
            ["on", "off"],
            "look for landmarks that are no longer tracked when their place is seen again"
        );
        var findsRevisits = revisits == "on";
        return options.With(map => new BundleAdjustmentBackEnd(map, window, findsRevisits));
    }

    private static Configuration ConfigureInformationFilter(Settings settings)
    {
        var options = new KeyframeOptions(settings, mostFeatures: 1500);
        var poseChoice = settings.Choice(
            "pose",
            ["motion", "approximate", "exact"],
            "place a keyframe as if the map were exact, or with its uncertainty"
        );
        var poseEstimation = Enum.Parse<PoseEstimation>(poseChoice, ignoreCase: true);
        var logsCovariance = settings.Flag("covariance", "log each keyframe's pose covariance");
        return options.With(map => new FilterBackEnd(map, poseEstimation, logsCovariance));
    }

    private static Configuration ConfigureMonoEkf(Settings settings) => MonoEkfOptions.Single(settings).Configuration;

    private static Configuration ConfigureImmEkf(Settings settings) => MonoEkfOptions.Bank(settings).Configuration;
}
