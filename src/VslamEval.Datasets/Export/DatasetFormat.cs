namespace VslamEval.Datasets.Export;

/// <summary>The layouts that a sequence can be exported in. Their names are the values of <c>--format</c>.</summary>
internal enum DatasetFormat
{
    Euroc,
    Tum,
    Kitti,
}
