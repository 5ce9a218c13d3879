using VslamEval.Numerics.Dense;

namespace VslamEval.Slam.Monocular;

/// <summary>
/// The discrete half of the IMM: how probable each motion model is, under a Markov chain of switches between them.
/// </summary>
/// <remarks>
/// <para>
/// The equations are those of Civera, Davison and Montiel. The probabilities μ (equation 6) start out equal. With πᵢⱼ
/// the probability of going from model i to model j, a frame first predicts μ'ⱼ = Σᵢ πᵢⱼ μᵢ (equation 7). The terms of
/// that sum over μ'ⱼ are the mixing weights. Bayes's rule then multiplies each μ'ⱼ by its filter's likelihood, and
/// normalises (equation 2).
/// </para>
/// <para>
/// The paper keeps π fixed. To learn it, its rows are kept as Dirichlet counts, and each frame adds the posterior
/// probability of every switch: the new μⱼ times the mixing weight of i in j.
/// </para>
/// </remarks>
internal sealed class ModelChain
{
    // When learning, the given matrix counts as this many frames spent in each model.
    private const double PriorFrames = 30;

    // No model dies, so that its mixing weights stay defined.
    private const double MinProbability = 1e-200;

    private readonly int _modelCount;
    private readonly Matrix _switchCounts;
    private readonly bool _learns;

    /// <param name="transitions">Row i holds the probabilities of going from model i to each model.</param>
    /// <param name="learns">Whether those are only a start, from which the sequence's own are learned.</param>
    public ModelChain(Matrix transitions, bool learns)
    {
        _modelCount = transitions.Rows;
        _learns = learns;
        _switchCounts = new Matrix(_modelCount, _modelCount);
        _switchCounts.Add(PriorFrames, transitions);
        Probabilities = [.. Enumerable.Repeat(1.0 / _modelCount, _modelCount)];
        MixingWeights = Matrix.Identity(_modelCount);
    }

    /// <summary>μ. Each change makes a new array.</summary>
    public double[] Probabilities { get; private set; }

    /// <summary>
    /// Row j holds the probabilities that the last frame was in each model, given that this one is in model j.
    /// </summary>
    public Matrix MixingWeights { get; }

    /// <summary>π, with what has been learned so far.</summary>
    public Matrix Transitions()
    {
        var transitions = new Matrix(_modelCount, _modelCount);
        _switchCounts.CopyTo(transitions);
        for (var from = 0; from < _modelCount; from++)
        {
            Normalise(transitions.Row(from));
        }

        return transitions;
    }

    /// <summary>Scales weights so that they add up to 1, and returns what they added up to before.</summary>
    public static double Normalise(Span<double> weights)
    {
        var sum = 0.0;
        foreach (var weight in weights)
        {
            sum += weight;
        }

        foreach (ref var weight in weights)
        {
            weight /= sum;
        }

        return sum;
    }

    /// <summary>Moves on by a frame.</summary>
    public void Predict()
    {
        var transitions = Transitions();
        var predicted = new double[_modelCount];
        for (var to = 0; to < _modelCount; to++)
        {
            var weights = MixingWeights.Row(to);
            for (var from = 0; from < _modelCount; from++)
            {
                weights[from] = Probabilities[from] * transitions[from, to];
            }

            weights[to] = Math.Max(weights[to], MinProbability);
            predicted[to] = Normalise(weights);
        }

        Probabilities = predicted;
    }

    /// <summary>
    /// Applies Bayes's rule. It works in logarithms and relative to the best model, since the density of a hundred
    /// measurements leaves the range of a double.
    /// </summary>
    public void Weigh(IReadOnlyList<double> logLikelihoods)
    {
        var logPosteriors = new double[_modelCount];
        for (var model = 0; model < _modelCount; model++)
        {
            logPosteriors[model] = Math.Log(Probabilities[model]) + logLikelihoods[model];
        }

        var best = logPosteriors.Max();
        Probabilities = Array.ConvertAll(logPosteriors, logPosterior => Math.Exp(logPosterior - best));
        Normalise(Probabilities);
        if (_learns)
        {
            CountExpectedSwitches();
        }
    }

    private void CountExpectedSwitches()
    {
        for (var from = 0; from < _modelCount; from++)
        {
            for (var to = 0; to < _modelCount; to++)
            {
                _switchCounts[from, to] += Probabilities[to] * MixingWeights[to, from];
            }
        }
    }
}
