using VslamEval.Evaluation.Statistics;

namespace VslamEval.Evaluation.Measurements;

/// <summary>
/// The running moments of a group of measurement errors, such as those of one frame or of one feature. The members are
/// fields, since a property would hand out a copy of the struct, and the update would be lost.
/// </summary>
internal struct ErrorScatter
{
    public Moments U;
    public Moments V;
    public Moments Length;
    public long Occluded;

    public readonly long Count => Length.Count;

    public void Add(MeasurementError error, bool isOccluded)
    {
        U.Add(error.U);
        V.Add(error.V);
        Length.Add(error.Length);
        if (isOccluded)
        {
            Occluded++;
        }
    }
}
