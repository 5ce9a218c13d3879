using System.Globalization;
using System.Text.Json.Nodes;

namespace VslamEval.Reporting;

/// <summary>One leading figure, with what must stand beside it.</summary>
internal sealed record Headline(string Label, string Value, string Detail)
{
    private const string Unknown = "n/a";

    public static string Title(JsonNode summary) =>
        summary["system"] is { } system
            ? $"{system}{Mark(summary)} on {summary["sequence"]!["name"]}"
            : $"{Path.GetFileName((string?)summary["protocol"]!["estimate"]!["file"])}{Mark(summary)} against {Path.GetFileName((string?)summary["protocol"]!["truth"]!["file"])}";

    public static string Mark(JsonNode summary) => (bool?)summary["oracleAssisted"] == true ? " (oracle-assisted)" : "";

    /// <summary>The node at a path such as <c>trajectory.ate.rmse</c>, if all of it is there.</summary>
    public static JsonNode? At(JsonNode? summary, string path) =>
        path.Split('.').Aggregate(summary, (node, key) => (node as JsonObject)?[key]);

    /// <summary>The leading figures of a summary, the same in the terminal and in the report.</summary>
    public static IEnumerable<Headline> Of(JsonNode summary)
    {
        var protocol = summary["protocol"]!;
        var step =
            $"over {protocol["rpeStep"]} {protocol["rpeUnit"]}" is var over && over == "over 1 frames"
                ? "from pose to pose"
                : over;
        var first = protocol["alignFirst"] is { } count ? $" on the first {count} poses" : "";
        if (summary["trajectory"] is null)
        {
            yield return new(
                "tracked",
                $"{summary["log"]!["poses"]} of {summary["sequence"]!["frames"]}",
                "frames have a pose; there is no truth to score them by"
            );
        }

        foreach (var (key, prefix) in ((string, string)[])[("trajectory", ""), ("finalTrajectory", "final ")])
        {
            if (summary[key] is not { } trajectory)
            {
                continue;
            }

            var scale =
                (string?)trajectory["alignment"] == "sim3" ? $", scale {Figure(trajectory["scale"], digits: 5)}" : "";
            yield return new(
                prefix + "ATE",
                Length(trajectory["ate"]?["rmse"]),
                $"RMSE after {trajectory["alignment"]}{first}{scale}; coverage {Percent(trajectory["coverage"])}, {trajectory["pairs"]} poses over {Length(trajectory["pathLength"])}"
            );
            yield return new(
                prefix + "rotation",
                Figure(trajectory["rotation"]?["rmse"], "°"),
                $"RMSE; at most {Figure(trajectory["rotation"]?["max"], "°")}"
            );
            yield return new(
                prefix + "RPE",
                Length(trajectory["rpe"]?["translation"]?["rmse"]),
                $"RMSE {step}; {Figure(trajectory["rpe"]?["rotation"]?["rmse"], "°")} in rotation"
            );
            if (trajectory["kitti"] is { } kitti)
            {
                yield return new(
                    prefix + "KITTI drift",
                    Figure(kitti["translationPercent"], "%"),
                    $"mean of {kitti["segments"]} segments; {Figure(kitti["rotationDegreesPerMetre"], "°/m")}"
                );
            }
        }

        if (summary["map"] is { } map && (int)map["landmarks"]! > 0)
        {
            yield return new(
                "map error",
                Length(map["error"]?["mean"]),
                $"mean after {map["alignment"]}; {map["landmarks"]} landmarks, of which {map["outliers"] ?? 0} are left out as outliers"
            );
        }

        if ((int?)summary["map"]?["unbounded"] is > 0 and var unbounded)
        {
            yield return new(
                "depth unbounded",
                $"{unbounded}",
                "landmarks of the last map may lie at infinity, and have no error"
            );
        }

        if (summary["motion"]?["agreement"] is { } agreement)
        {
            yield return new(
                "kind of motion",
                Percent(agreement),
                $"of {summary["motion"]!["frames"]} frames have the true kind as the most probable"
            );
        }

        if (summary["measurements"] is { } measurements && measurements["error"] is { } error)
        {
            var bias =
                $"({Figure(measurements["bias"]!["u"], digits: 2)}, {Figure(measurements["bias"]!["v"], digits: 2)})";
            yield return new(
                "measurement error",
                Figure(error["mean"], " px"),
                $"mean of {measurements["count"]}, {measurements["occluded"]} of them occluded; bias {bias} px"
            );
        }

        if (summary["timing"]?["seconds"] is { } seconds)
        {
            yield return new(
                "time a frame",
                Figure(1000 * (double)seconds["mean"]!, " ms"),
                $"mean; at most {Figure(1000 * (double)seconds["max"]!, " ms")}"
            );
        }
    }

    /// <summary>To a number of significant digits, without an exponent where one can be avoided.</summary>
    public static string Figure(JsonNode? node, string unit = "", int digits = 3)
    {
        if ((double?)node is not { } value)
        {
            return Unknown;
        }

        var decimals = value == 0 ? 0 : digits - 1 - (int)Math.Floor(Math.Log10(Math.Abs(value)));
        return value.ToString(
                decimals is > 8 or < -5 ? "0.0e0" : $"F{Math.Max(decimals, 0)}",
                CultureInfo.InvariantCulture
            ) + unit;
    }

    public static string Length(JsonNode? metres) =>
        (double?)metres is < 1 and var value ? Figure(1000 * value, " mm") : Figure(metres, " m");

    /// <summary>Rounded down, so that 100% means every frame.</summary>
    public static string Percent(JsonNode? share) =>
        (double?)share is { } value
            ? (Math.Floor(1000 * value + 1e-9) / 10).ToString("0.#", CultureInfo.InvariantCulture) + "%"
            : Unknown;
}
