using System.Text.RegularExpressions;
using VslamEval.Files;
using static VslamEval.Trajectories.PoseFiles.Columns.ColumnRole;

namespace VslamEval.Trajectories.PoseFiles.Columns;

/// <summary>Reads the layout that a user states, such as "time[ms] _ x y z roll[deg] pitch[deg] yaw[deg]".</summary>
internal static partial class ColumnList
{
    private const string Vocabulary =
        "The names are time, sec nsec, frame, x y z, lat lon alt, qx qy qz qw, roll pitch yaw, euler-zyx in any order "
        + "of axes, rx ry rz, r11 to r33, matrix3x4, matrix4x4 and matrix3x3, which may end in -by-columns, "
        + "and _ for a column to skip.";

    private static readonly Dictionary<string, Column> Synonyms = new()
    {
        ["_"] = new(Ignored),
        ["-"] = new(Ignored),
        ["skip"] = new(Ignored),
        ["ignore"] = new(Ignored),
        ["index"] = new(Ignored),
        ["t"] = new(Time),
        ["stamp"] = new(Time),
        ["timestamp"] = new(Time),
        ["date"] = new(Time),
        ["sec"] = new(Time, ColumnUnit.Second),
        ["nanosec"] = new(Nsec),
        ["usec"] = new(Nsec, ColumnUnit.Microsecond),
        ["image"] = new(ColumnRole.Frame),
        ["tx"] = new(X),
        ["ty"] = new(Y),
        ["tz"] = new(Z),
        ["px"] = new(X),
        ["py"] = new(Y),
        ["pz"] = new(Z),
        ["latitude"] = new(Lat),
        ["longitude"] = new(Lon),
        ["altitude"] = new(Alt),
        ["height"] = new(Alt),
        ["theta"] = new(Yaw),
    };

    /// <summary>The roles of which a layout has all or none.</summary>
    private static readonly ColumnRole[][] Sets =
    [
        [X, Y],
        [Lat, Lon],
        ColumnLayout.QuaternionRoles,
        ColumnLayout.MatrixRoles,
        ColumnLayout.VectorRoles,
    ];

    /// <param name="text">The names, with spaces or commas between them.</param>
    /// <param name="place">The option or the attribute that holds them.</param>
    public static ColumnLayout Parse(string text, Place place)
    {
        var columns = new List<Column>();
        foreach (Match entry in Entry().Matches(text.ToLowerInvariant()))
        {
            var name = entry.Groups["name"].Value;
            var unit = entry.Groups["unit"];
            var named = ColumnsNamed(name)
                ?? throw place.Error($"\"{Excerpt.Of(name)}\" names no column. {Vocabulary}");
            columns.AddRange(unit.Success ? WithUnit(named, name, unit.Value, place) : named);
            if (columns.Count > Limits.Columns)
            {
                throw Limits.Error(place, "the list", Limits.Columns, "columns", "Leave out those after the pose.");
            }
        }

        var layout = ColumnLayout.Named([.. columns]) with { IsStated = true };
        if (FindFault(layout) is { } fault)
        {
            throw place.Error($"the columns \"{Excerpt.Of(text)}\" {fault}");
        }

        return layout;
    }

    private static Column[]? ColumnsNamed(string name)
    {
        if (Synonyms.TryGetValue(name, out var synonym))
        {
            return [synonym];
        }

        if (EulerSequence().Match(name) is { Success: true } sequence)
        {
            return [.. sequence.Groups["axes"].Value.Select(axis => new Column(EulerX + (axis - 'x')))];
        }

        if (MatrixShape().Match(name) is { Success: true } matrix)
        {
            var shape = matrix.Groups["shape"].Value;
            var entries = ColumnLayout.Matrix(shape[0] - '0', shape[2] - '0', matrix.Groups["byColumns"].Success);
            return [.. entries.Select(role => new Column(role))];
        }

        var isRole = name.All(char.IsAsciiLetterOrDigit) && char.IsAsciiLetter(name[0]);
        return isRole && Enum.TryParse<ColumnRole>(name, ignoreCase: true, out var known) ? [new Column(known)] : null;
    }

    private static Column[] WithUnit(Column[] columns, string name, string unitName, Place place)
    {
        var unit = ColumnUnit.Named(unitName);
        if (unit is not null && Array.Exists(columns, column => column.Quantity == unit.Quantity))
        {
            return Array.ConvertAll(columns, column => column.In(unit));
        }

        var fitting = Array.FindAll(ColumnUnit.All, known => columns.Any(column => column.Quantity == known.Quantity));
        var remedy =
            fitting.Length > 0
                ? $"Give one of {string.Join(", ", fitting.Select(known => known.Name))}."
                : "Leave it out.";
        throw place.Error($"\"{Excerpt.Of(unitName)}\" is no unit of {name}. {remedy}");
    }

    /// <summary>Says what keeps a layout from giving exactly one pose, in words that follow its list.</summary>
    private static string? FindFault(ColumnLayout layout)
    {
        var roles = layout.Columns.Select(column => column.Role).Where(role => role != Ignored).ToList();
        var repeated = roles.Where(role => role is not (EulerX or EulerY or EulerZ)).CountBy(role => role);
        if (repeated.FirstOrDefault(count => count.Value > 1) is { Value: > 1 } twice)
        {
            return $"have {new Column(twice.Key)} twice. Write _ for a column to skip.";
        }

        if (Array.Find(Sets, set => set.Any(layout.Has) && !set.All(layout.Has)) is { } partial)
        {
            var missing = partial.Where(role => !layout.Has(role)).Select(role => new Column(role));
            return $"lack {string.Join(' ', missing)}. Add what is missing.";
        }

        if (!layout.HasPosition)
        {
            return "have no position. Name x y z, or lat lon alt.";
        }

        if (layout.Has(Nsec) && !layout.Has(Time))
        {
            return "have nsec without sec. For a whole stamp in nanoseconds, write time[ns].";
        }

        var readColumns = layout.PositionColumns().Concat(layout.OrientationColumns()).Count(index => index >= 0);
        var poseColumns = roles.Count(role => role is not (Time or Nsec or ColumnRole.Frame));
        var mixesAngles =
            roles.Exists(role => role is Roll or Pitch or Yaw)
            && roles.Exists(role => role is EulerX or EulerY or EulerZ);
        if (poseColumns > readColumns || mixesAngles)
        {
            return "give the position or the orientation in two ways. Write _ for the columns of one.";
        }

        return null;
    }

    [GeneratedRegex(@"(?<name>[^\s,;\[(]+|[\[(])(\s*[\[(](?<unit>[^\])]{0,40})[\])])?")]
    private static partial Regex Entry();

    [GeneratedRegex(@"\Aeuler[-_]?(?<axes>[xyz]{1,3})\z")]
    private static partial Regex EulerSequence();

    [GeneratedRegex(@"\Amatrix(?<shape>3x3|3x4|4x4)(-by-rows|(?<byColumns>-by-columns))?\z")]
    private static partial Regex MatrixShape();
}
