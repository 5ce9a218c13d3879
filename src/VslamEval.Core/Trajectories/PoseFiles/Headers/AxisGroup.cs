namespace VslamEval.Trajectories.PoseFiles.Headers;

/// <summary>Columns whose names differ in their axis alone, such as "pos_x", "pos_y" and "pos_z".</summary>
/// <param name="stem">What their names have in common.</param>
internal sealed class AxisGroup(ColumnName stem)
{
    private static readonly string[] PositionWords =
        "p t pos position positions trans translation tvec loc location point xyz centre center".Split(' ');

    private static readonly string[] RotationWords =
    [
        .. "q quat quaternion qvec ori orient orientation att attitude".Split(' '),
        .. "rot rotation rotvec rvec rodrigues euler angle angles rpy".Split(' '),
    ];

    private readonly Dictionary<string, int> _columnByAxis = [];

    public ColumnName Stem => stem;

    public int FirstColumn => _columnByAxis.Values.Min();

    /// <summary>An "r" alone stands for a rotation, but in EuRoC's "p_RS_R_x" for a frame.</summary>
    public bool IsCalledRotation => stem.HasAny(RotationWords) || (stem.HasAny("r") && !stem.HasAny(PositionWords));

    public bool IsCalledPosition => !IsCalledRotation && (stem.Words.Length == 0 || stem.HasAny(PositionWords));

    /// <summary>The words that say whose position or rotation it is, such as "odom" in "/odom/position/x".</summary>
    public IEnumerable<string> Owner => stem.Words.Except(PositionWords).Except(RotationWords);

    /// <summary>Whether a word is one for a position or for a rotation.</summary>
    public static bool IsPartOfPose(string word) => PositionWords.Contains(word) || RotationWords.Contains(word);

    /// <summary>The groups of a header from left to right, without those of velocities and the like.</summary>
    public static List<AxisGroup> In(ColumnName[] names)
    {
        var groups = new List<AxisGroup>();
        var latestByStem = new Dictionary<string, AxisGroup>();
        foreach (var (column, name) in names.Index())
        {
            var axisIndex = AxisIndex(name.Words);
            if (axisIndex < 0 || name.IsOtherQuantity)
            {
                continue;
            }

            // Names may repeat, as in "x y z x y z w". An axis that comes again starts a new group.
            var axis = name.Words[axisIndex];
            string[] stemWords = [.. name.Words[..axisIndex], .. name.Words[(axisIndex + 1)..]];
            var key = string.Join(' ', stemWords);
            if (!latestByStem.TryGetValue(key, out var group) || group._columnByAxis.ContainsKey(axis))
            {
                group = new AxisGroup(name with { Words = stemWords });
                latestByStem[key] = group;
                groups.Add(group);
            }

            group._columnByAxis[axis] = column;
        }

        MoveLoneW(groups);
        return groups;
    }

    /// <summary>The columns of some axes, given as letters or digits, or null if one is missing.</summary>
    public int[]? Columns(string axes)
    {
        int[] columns = [.. axes.Select(axis => _columnByAxis.GetValueOrDefault(axis.ToString(), -1))];
        return columns.Contains(-1) ? null : columns;
    }

    /// <summary>The columns of some axes, if the group has no others.</summary>
    public int[]? Exactly(string axes) => _columnByAxis.Count == axes.Length ? Columns(axes) : null;

    /// <summary>A w is the axis only if there is no other, since it also stands for the world, as in "p_w_x".</summary>
    private static int AxisIndex(string[] words)
    {
        var index = Array.FindLastIndex(words, word => word is "x" or "y" or "z");
        if (index < 0)
        {
            index = Array.LastIndexOf(words, "w");
        }

        var endsInDigit = words is [_, .., [>= '0' and <= '9']];
        return index < 0 && endsInDigit ? words.Length - 1 : index;
    }

    /// <summary>
    /// In "x y z qx qy qz w", the w belongs to the three beside it, and not to those that share its stem.
    /// </summary>
    private static void MoveLoneW(List<AxisGroup> groups)
    {
        var bare = groups.Find(group => group.Stem.Words.Length == 0 && group.Columns("w") is not null);
        if (bare?.Columns("w") is not [var w])
        {
            return;
        }

        var beside = groups.Find(group =>
            group != bare && group.Exactly("xyz") is [var x, _, var z] && (x == w + 1 || z == w - 1)
        );
        var isPositionElsewhere = groups.Exists(group => group != bare && group.Stem.HasAny(PositionWords));
        if (beside is not null && (beside.IsCalledRotation || !isPositionElsewhere))
        {
            bare._columnByAxis.Remove("w");
            beside._columnByAxis["w"] = w;
            groups.RemoveAll(group => group._columnByAxis.Count == 0);
        }
    }
}
