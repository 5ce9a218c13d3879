using static VslamEval.Trajectories.PoseFiles.Columns.ColumnRole;

namespace VslamEval.Trajectories.PoseFiles.Columns;

/// <summary>Finds the layout of a table without names, from where its rows hold a rotation.</summary>
internal static class RowShapes
{
    private const int TumColumnCount = 8;

    /// <summary>EuRoC's ground truth has a velocity and two biases after the pose.</summary>
    private const int EurocColumnCount = 17;

    /// <summary>A whole number with this many digits is taken for a time in nanoseconds.</summary>
    private const int MinNanosecondDigits = 16;

    /// <summary>
    /// The most columns before a pose: two stamps, one of them split, a counter and two frames' names.
    /// </summary>
    private const int MaxLeadingColumns = 6;

    /// <summary>The layout of a format that the user has named.</summary>
    public static ColumnLayout Of(TrajectoryFormat format, TableSample sample) =>
        format switch
        {
            TrajectoryFormat.Kitti => Kitti(sample),
            TrajectoryFormat.Euroc => ColumnLayout.Euroc,
            TrajectoryFormat.TartanAir => ColumnLayout.TartanAir,
            _ => ColumnLayout.Tum,
        };

    /// <summary>
    /// Returns the layout whose rotations the rows bear out, or null. TartanAir is never guessed, because it looks like
    /// TUM with a column missing.
    /// </summary>
    public static ColumnLayout? Find(TableSample sample, OptionNames options)
    {
        var isJustMatrix = sample.ColumnCount is 12 or 13 or 16 or 17;
        if (isJustMatrix && (sample.Fits(Kitti(sample)) is true || HasRotationApartFromPosition(sample)))
        {
            return Kitti(sample);
        }

        // A stamp since 1970 in the second column is no coordinate, even if TUM's columns have unit length by chance.
        var afterLeadingColumns = FindAfterLeadingColumns(sample);
        var hasStampForX = sample.ColumnCount > 1 && StampColumns.IsSinceEpoch(sample.Stamps(1));
        if (afterLeadingColumns is not null && (hasStampForX || HasFractionsOfSeconds(afterLeadingColumns, sample)))
        {
            return afterLeadingColumns;
        }

        var timeAndPose = TimeAndPose(sample, options);
        return sample.Fits(timeAndPose) is true ? timeAndPose : afterLeadingColumns;
    }

    /// <summary>The layout for rows that show no rotation: four columns are a time and a position.</summary>
    public static ColumnLayout Default(TableSample sample, OptionNames options)
    {
        if (sample.ColumnCount == 4 && StampColumns.Rises(sample.Stamps(0)))
        {
            return ColumnLayout.Of(TrajectoryFormat.Table, [Time, X, Y, Z]);
        }

        // ROS 2 prints a point as seconds, nanoseconds, the name of its frame, and x y z.
        var leading = sample.ColumnCount is 5 or 6 ? StampColumns.Explain(sample, sample.ColumnCount - 3) : null;
        var point = ColumnLayout.Of(TrajectoryFormat.Table, [X, Y, Z]).After(leading ?? []);
        return HasFractionsOfSeconds(point, sample) ? point : TimeAndPose(sample, options);
    }

    /// <summary>A column of zeros behind whole seconds is as likely to be a coordinate.</summary>
    private static bool HasFractionsOfSeconds(ColumnLayout layout, TableSample sample) =>
        layout.Has(Nsec) && sample.Stamps(layout.IndexOf(Nsec)).Exists(fraction => fraction != 0);

    /// <summary>
    /// Whether a 3x3 matrix stands before or behind the position. Such rows are refused as KITTI's, since the matrix
    /// may be by rows or by columns. In planar motion, four of its entries would pass for a unit quaternion.
    /// </summary>
    private static bool HasRotationApartFromPosition(TableSample sample)
    {
        var rotation = ColumnLayout.Of(TrajectoryFormat.Table, ColumnLayout.MatrixRoles);
        int[] starts = sample.ColumnCount switch
        {
            12 => [0, 3],
            13 => [1, 4],
            _ => [],
        };
        return starts.Any(start => sample.Fits(rotation.After(new Column[start])) is true);
    }

    /// <summary>A 3x4 or 4x4 matrix has 12 or 16 entries, so a further column is a time.</summary>
    private static ColumnLayout Kitti(TableSample sample)
    {
        Column[] leading = sample.ColumnCount is 13 or 17 ? [new Column(Time)] : [];
        return Matrix(sample, leading.Length).After(leading);
    }

    /// <summary>A 4x4 matrix by columns shows in its zeros: they stand where one by rows has its position.</summary>
    private static ColumnLayout Matrix(TableSample sample, int first)
    {
        bool AreZero(params int[] entries) =>
            entries.All(entry => sample.Stamps(first + entry).TrueForAll(value => value == 0));

        var byColumns = sample.ColumnCount - first == 16 && AreZero(3, 7, 11) && !AreZero(12, 13, 14);
        return ColumnLayout.Of(TrajectoryFormat.Kitti, ColumnLayout.Matrix(byColumns ? 4 : 3, 4, byColumns));
    }

    /// <summary>
    /// The signs of EuRoC's order, with w first, are commas and nanoseconds. With all its columns one sign is enough,
    /// and with fewer it takes both. Just a time and a pose also need the comma that VINS ends each line with.
    /// </summary>
    private static ColumnLayout TimeAndPose(TableSample sample, OptionNames options)
    {
        var row = sample.Rows[0];
        var stamp = row.Cells[0];
        var hasNanoseconds = stamp.Length >= MinNanosecondDigits && stamp.All(char.IsAsciiDigit);
        var hasBothSigns = row.HasCommas && hasNanoseconds;
        var isEuroc = sample.ColumnCount switch
        {
            EurocColumnCount => row.HasCommas || hasNanoseconds,
            > TumColumnCount and < EurocColumnCount => hasBothSigns,
            TumColumnCount => hasBothSigns && row.EmptyCellsAtEnd == 1,
            _ => false,
        };
        if (isEuroc)
        {
            return ColumnLayout.Euroc;
        }

        if (hasBothSigns && sample.ColumnCount == TumColumnCount)
        {
            return ColumnLayout.Tum.Assuming(
                "the quaternion is read with w last, as TUM has it, though commas and nanoseconds are signs of EuRoC "
                    + $"and VINS, which have w first. To say which, give {options.Spell("format", "tum")} or "
                    + $"{options.Spell("format", "euroc")}."
            );
        }

        return ColumnLayout.Tum;
    }

    /// <summary>Looks for a pose behind an index, a split stamp or the names of frames, as ROS writes them.</summary>
    private static ColumnLayout? FindAfterLeadingColumns(TableSample sample)
    {
        var positionAndQuaternion = ColumnLayout.TartanAir with { Format = TrajectoryFormat.Tum };
        for (var count = 2; count <= MaxLeadingColumns && count < sample.ColumnCount; count++)
        {
            if (StampColumns.Explain(sample, count) is not { } leading)
            {
                continue;
            }

            var isRestMatrix = sample.ColumnCount - count is 12 or 16;
            ColumnLayout[] poses = isRestMatrix
                ? [Matrix(sample, count), positionAndQuaternion]
                : [positionAndQuaternion];
            var layouts = poses.Select(pose => pose.After(leading));
            if (!sample.IsText(count) && layouts.FirstOrDefault(layout => sample.Fits(layout) is true) is { } found)
            {
                return found;
            }
        }

        return null;
    }
}
