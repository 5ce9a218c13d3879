namespace VslamEval.Numerics.Bundles;

/// <summary>The damping μ of Levenberg-Marquardt, which follows Nielsen's rule.</summary>
/// <remarks>
/// The gain ratio q is the actual decrease of the cost over the decrease that the linear model predicted. After an
/// accepted step, μ is multiplied by max(⅓, 1 - (2q - 1)³): it falls to a third where the model was right, stays at
/// q = ½, and doubles as q nears 0. Refused steps in a row multiply it by 2, 4, 8 and so on.
/// </remarks>
internal sealed class Damping(double initial)
{
    private const double Min = 1e-12;
    private const double Max = 1e16;

    /// <summary>From next to no damping, doubling would take many steps to have an effect.</summary>
    private const double MinAfterRefusal = 1e-6;

    private const double InitialGrowth = 2;

    private double _growth = InitialGrowth;

    /// <summary>μ, as a share of each parameter's own curvature.</summary>
    public double Value { get; private set; } = initial;

    /// <summary>Whether the steps have become so short that there is no point in trying more.</summary>
    public bool IsExhausted => Value > Max;

    public void AfterAcceptedStep(double actualDecrease, double predictedDecrease)
    {
        var factor = Math.Max(1.0 / 3, 1 - Math.Pow(2 * actualDecrease / predictedDecrease - 1, 3));
        Value = Math.Max(Min, Value * factor);
        _growth = InitialGrowth;
    }

    public void AfterRefusedStep()
    {
        Value = Math.Max(Value * _growth, MinAfterRefusal);
        _growth *= 2;
    }
}
