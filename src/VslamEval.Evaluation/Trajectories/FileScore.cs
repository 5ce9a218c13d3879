using System.Text.Json.Nodes;

namespace VslamEval.Evaluation;

internal sealed record ScoreRequest(PoseSource Truth, PoseSource Estimate)
{
    public Protocol Protocol { get; init; } = new();

    /// <summary>How many seconds two matched stamps may differ by.</summary>
    public double Tolerance { get; init; } = TimeMatching.DefaultTolerance;

    /// <summary>Take the truth at the estimate's own times instead of matching.</summary>
    public bool Interpolate { get; init; }

    /// <summary>Added to the estimate's times.</summary>
    public decimal Offset { get; init; }

    public bool SingleMap { get; init; }
}

/// <summary>Scores one trajectory file against another: load, match, align, measure.</summary>
internal sealed class FileScore
{
    private readonly ScoreRequest _request;
    private readonly PoseFile _truth;
    private readonly PoseFile _estimate;
    private readonly TimeUnit _truthUnit;
    private readonly TimeUnit _estimateUnit;
    private readonly Protocol _protocol;
    private readonly List<Warning> _matchWarnings = [];

    public FileScore(ScoreRequest request)
    {
        _request = request;
        var loading = Task.Run(() => request.Estimate.Load(findResets: !request.SingleMap));
        (_truth, _estimate) = (request.Truth.Load(), loading.GetAwaiter().GetResult());
        _protocol = request.Protocol.For(_estimate.Scale);
        var estimateGuess = request.Estimate.Unit
            ?? TimeUnit.Of(_estimate, (request.Truth.Unit ?? TimeUnit.Of(_truth)).Span(_truth));
        _truthUnit = request.Truth.Settle(
            _truth,
            _estimate.IsTimed ? TimeUnit.Of(_truth, estimateGuess.Span(_estimate)) : TimeUnit.Of(_truth),
            "--truth-time-unit"
        );
        _estimateUnit = request.Estimate.Settle(
            _estimate,
            _truth.IsTimed ? estimateGuess : TimeUnit.Of(_estimate),
            "--time-unit"
        );
        var (truth, estimate) = (_truth.ToTimeline(_truthUnit), _estimate.ToTimeline(_estimateUnit, request.Offset));
        if (!_truth.IsTimed || !_estimate.IsTimed)
        {
            PairByRow(truth, estimate);
        }

        var keyframes = PoseSource.Known(truth) is { Count: > 0 } known
            ? known
            : throw new Place(_truth.Path).Error("every pose of the truth is lost. Name another file.");
        Score = Match(keyframes, estimate);
    }

    public TrajectoryScore Score { get; }

    private bool IsTimed => _truth.IsTimed || _estimate.IsTimed;

    /// <summary>What scoring a log against its sequence's truth has to say; nothing where no pose has a truth.</summary>
    public static IEnumerable<Warning> WarningsOf(string sequence, string log)
    {
        try
        {
            return Warning.FromJson(new FileScore(new(new(sequence), new(log))).ToJson());
        }
        catch (InputException)
        {
            return [];
        }
    }

    public JsonObject ToJson()
    {
        var protocol = _protocol.ToJson(_request.Estimate.Correction);
        protocol["matching"] =
            !_truth.IsTimed || !_estimate.IsTimed ? "rows"
            : _request.Interpolate ? "interpolated"
            : "nearest";
        protocol["tolerance"] = (string?)protocol["matching"] == "nearest" ? _request.Tolerance : null;
        protocol["offset"] = _request.Offset;
        protocol["truth"] = Describe(_truth, _truthUnit, _request.Truth);
        protocol["estimate"] = Describe(_estimate, _estimateUnit, _request.Estimate);
        var trajectory = Score.ToJson();
        trajectory["longestGap"] = IsTimed ? (double?)trajectory["longestGap"] : null;
        var convention = ConventionCheck.Run(
            Score.LargestMap,
            _estimate.IsWFirst,
            _truth.IsWFirst,
            doubtTruth: _truth.Format != TrajectoryFormat.Xml
        );
        var warnings = _truth
            .Warnings.Concat(_estimate.Warnings)
            .Concat(_matchWarnings)
            .Concat(Score.Warnings(_estimate.Scale, convention));
        return new()
        {
            ["version"] = 1,
            ["tool"] = Product.Version,
            ["oracleAssisted"] = _estimate.Warnings.Exists(warning => warning.Code == "oracle-assisted"),
            ["trajectory"] = trajectory,
            ["protocol"] = protocol,
            ["warnings"] = Warning.ToJson(warnings),
        };
    }

    private static JsonObject Describe(PoseFile file, TimeUnit unit, PoseSource source) =>
        new()
        {
            ["file"] = file.Path,
            ["format"] = file.Format.ToString().ToLowerInvariant(),
            ["rows"] = file.Rows.Count,
            ["timeUnit"] = file.IsTimed ? unit.Name : null,
            ["times"] = source.Times,
            ["correction"] = source.Correction.ToOptions() is { Length: > 0 } options ? options : null,
        };

    /// <summary>Without times only the row says which pose is which, and one lost frame would shift all later ones.</summary>
    private void PairByRow(List<StampedPose> truth, List<StampedPose> estimate)
    {
        if (truth.Count != estimate.Count)
        {
            var missing = string.Join(
                " and ",
                (
                    (string?[])[_estimate.IsTimed ? null : "--times", _truth.IsTimed ? null : "--truth-times"]
                ).OfType<string>()
            );
            throw new InputException(
                $"{_truth.Path} has {truth.Count} poses and {_estimate.Path} has {estimate.Count}. Without times they pair by row, and a lost frame would shift every later one. Give a time for each pose with {missing}."
            );
        }

        if (_request.Offset != 0 || (!IsTimed && _protocol.Rpe.Unit == "seconds"))
        {
            throw new InputException(
                "--offset and --rpe in seconds need times. Give them with --times and --truth-times."
            );
        }

        var (timed, other) = _truth.IsTimed || !_estimate.IsTimed ? (truth, estimate) : (estimate, truth);
        for (var i = 0; i < other.Count; i++)
        {
            other[i] = other[i] with { Time = timed[i].Time };
        }
    }

    private TrajectoryScore Match(List<Keyframe> truth, List<StampedPose> estimate)
    {
        var poses = estimate.FindAll(row => row.Pose is not null);
        var (trueTimes, times, allTimes) = (
            truth.ConvertAll(row => row.Time),
            poses.ConvertAll(row => row.Time),
            estimate.ConvertAll(row => row.Time)
        );
        double Seconds(Timestamp time) => time.SecondsSince(trueTimes[0]);
        List<TrajectorySample> samples = _request.Interpolate
            ?
            [
                .. estimate
                    .Zip(TimeMatching.Interpolate(truth, allTimes, overAnyGap: _truth.Format == TrajectoryFormat.Xml))
                    .Index()
                    .Where(entry => entry.Item.Second is not null)
                    .Select(entry => new TrajectorySample(
                        entry.Index,
                        Seconds(entry.Item.First.Time),
                        entry.Item.Second!.Value,
                        entry.Item.First.Pose,
                        entry.Item.First.Map
                    )),
            ]
            :
            [
                .. TimeMatching
                    .OneToOne(trueTimes, times, _request.Tolerance)
                    .Select(
                        (partner, i) =>
                            new TrajectorySample(
                                i,
                                Seconds(trueTimes[i]),
                                truth[i].WorldFromCamera,
                                partner < 0 ? null : poses[partner].Pose,
                                partner < 0 ? 0 : poses[partner].Map
                            )
                    ),
            ];
        var matched = samples.Count(sample => sample.Estimate is not null);
        if (matched == 0 && poses.Count > 0)
        {
            throw TimeMatching.NoOverlap(
                _estimate.Path,
                times,
                _truth.Path,
                trueTimes,
                _request.Tolerance,
                "Use --interpolate, or raise --max-diff."
            );
        }

        var (period, truePeriod) = (TimeMatching.Period(allTimes), TimeMatching.Period(trueTimes));
        if (matched < 0.8 * poses.Count * Math.Min(1, period / truePeriod))
        {
            _matchWarnings.Add(
                new(
                    "unmatched",
                    $"Only {matched} of the {poses.Count} estimated poses found a true one. Check the times and --offset; where the rates differ, use --interpolate."
                )
            );
        }

        return new(samples, _protocol, scoredMaps =>
            Coverage.Of(
                trueTimes.ConvertAll(Seconds),
                [.. poses.Where(row => scoredMaps.Contains(row.Map)).Select(row => Seconds(row.Time))],
                period,
                Math.Min(_request.Tolerance, truePeriod / 2)
            )
        );
    }
}
