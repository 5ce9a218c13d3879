namespace VslamEval.Datasets;

/// <summary>KITTI odometry's layout: rectified pairs, with a projection matrix for each camera.</summary>
internal static class KittiFolder
{
    private static readonly (string Left, string Right, int Matrix)[] Pairs =
    [
        ("image_0", "image_1", 0),
        ("image_l", "image_r", 0),
        ("image_2", "image_3", 2),
    ];

    public static Recording Read(string folder, ImportOptions options)
    {
        var pair = Array.Find(Pairs, pair => Directory.Exists(Path.Combine(folder, pair.Left)));
        string[] folders = pair.Left is null
            ? throw new Place(folder).Error(
                "there is no image_0, image_2 or image_l here. Name the folder of one sequence, which holds calib.txt."
            )
            :
            [
                .. ((string[])[pair.Left, pair.Right])
                    .Take(options.Mono ? 1 : 2)
                    .Select(name => Path.Combine(folder, name))
                    .TakeWhile(Directory.Exists),
            ];
        var times = options.Times ?? ((string[])[Path.Combine(folder, "times.txt")]).FirstOrDefault(File.Exists);
        var warnings = times is null
            ? [new Warning("no-times", "There is no times.txt, so the frames are taken at KITTI's 10 a second.")]
            : new List<Warning>();
        var frames = ImageLists.Numbered(folders, times, 10, warnings);
        var calibration = Path.Combine(folder, "calib.txt");
        var matrices = new TextTable(calibration).Rows(labelled: true).ToList();
        var (width, height) = ImageFile.Size(frames[0].Images[0]);
        RecordedEye Eye(int number)
        {
            var row =
                matrices.Find(row => row.Cells[0].TrimEnd(':') == $"P{number}") is { Cells: not null } named ? named
                : matrices.Where(row => row.TryReal(0) is not null).ElementAtOrDefault(number - pair.Matrix)
                    is { Cells: not null } bare
                    ? bare
                : throw new Place(calibration).Error(
                    $"there is no P{number} here. Give each camera's 3x4 projection matrix on a line."
                );

            // P = K [I | t], and the camera sits at -t.
            var p = row.Finite(row.TryReal(0) is null ? 1 : 0, 12);
            var camera =
                p[0] > 0 && p[5] > 0 && p[10] == 1
                    ? new Camera
                    {
                        Width = width,
                        Height = height,
                        Fx = p[0],
                        Fy = p[5],
                        Cx = p[2],
                        Cy = p[6],
                    }
                    : throw row.Place.Error(
                        "this is no rectified camera's projection matrix. It starts fx 0 cx, and its last row 0 0 1."
                    );
            return new(
                camera,
                new(Rotation.Identity, -new Vector3d((p[3] - p[2] * p[11]) / p[0], (p[7] - p[6] * p[11]) / p[5], p[11]))
            );
        }

        var eyes = folders.Select((_, i) => Eye(pair.Matrix + i)).ToArray();

        // The pair is rectified already; the colour cameras' matrices keep a few millimetres of their calibration across the baseline.
        eyes[^1] = eyes[^1] with
        {
            BodyFromEye = new(
                Rotation.Identity,
                eyes[0].BodyFromEye.Translation with
                {
                    X = eyes[^1].BodyFromEye.Translation.X,
                }
            ),
        };
        string[] truths =
        [
            Path.Combine(folder, "poses.txt"),
            Path.Combine(Paths.Real(folder), "../../poses", Path.GetFileName(Paths.Real(folder)) + ".txt"),
        ];
        return new(eyes, frames, Array.Find(truths, File.Exists) is { } truth ? new(Paths.Tidy(truth)) : null)
        {
            Warnings = warnings,
        };
    }
}
