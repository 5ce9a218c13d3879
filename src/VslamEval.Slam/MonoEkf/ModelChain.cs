using System.Globalization;
using VslamEval.Numerics;

namespace VslamEval.Slam;

/// <summary>The discrete half of the IMM: how probable each model is, under a Markov chain of switches between them.</summary>
internal sealed class ModelChain
{
    // When learning, the given matrix counts as this many frames spent in each model.
    private const double PriorFrames = 30;

    // No model dies, so that its mixing weights stay defined.
    private const double MinProbability = 1e-200;

    private readonly Matrix _counts;
    private readonly bool _learns;

    /// <param name="transitions">Row i holds the probabilities of going from model i to each model.</param>
    /// <param name="learns">Whether each frame adds its expected switches to the rows, as to Dirichlet counts.</param>
    public ModelChain(Matrix transitions, bool learns)
    {
        (_counts, _learns) = (new Matrix(transitions.Rows, transitions.Rows).Add(PriorFrames, transitions), learns);
        Probabilities = [.. Enumerable.Repeat(1.0 / transitions.Rows, transitions.Rows)];
        Origins = Matrix.Identity(transitions.Rows);
    }

    public double[] Probabilities { get; private set; }

    /// <summary>Row j holds the probabilities that the last frame was in each model, given that this one is in model j.</summary>
    public Matrix Origins { get; }

    public Matrix Transitions
    {
        get
        {
            var transitions = new Matrix(_counts.Rows, _counts.Rows).Add(1, _counts);
            Enumerable.Range(0, transitions.Rows).ToList().ForEach(row => Normalise(transitions.Row(row)));
            return transitions;
        }
    }

    /// <summary>One number is the probability of keeping the model, with the rest shared evenly. Otherwise it is the whole matrix by rows.</summary>
    public static Matrix ParseTransitions(string text, int models)
    {
        var numbers = Array.ConvertAll(
            text.Split([' ', ',', ';', '\t', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries),
            word =>
                double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
                && number is >= 0 and <= 1
                    ? number
                    : throw new FormatException($"\"{word}\" is no probability. Give numbers from 0 to 1.")
        );
        if (numbers.Length != 1 && numbers.Length != models * models)
        {
            throw new FormatException(
                $"there are {numbers.Length} numbers for {models} models. Give the probability of keeping a model, or all {models * models} by rows, with decimal points."
            );
        }

        var matrix = new Matrix(models, models);
        for (var from = 0; from < models; from++)
        {
            for (var to = 0; to < models; to++)
            {
                matrix[from, to] =
                    models == 1 ? 1
                    : numbers.Length > 1 ? numbers[from * models + to]
                    : from == to ? numbers[0]
                    : (1 - numbers[0]) / (models - 1);
            }

            if (Normalise(matrix.Row(from)) is var sum && Math.Abs(sum - 1) > 0.011)
            {
                throw new FormatException(
                    $"row {from + 1} adds up to {sum.ToString("G4", CultureInfo.InvariantCulture)}. A row holds the probabilities of going from one model to each, so make it add up to 1."
                );
            }
        }

        return matrix;
    }

    /// <summary>Moves on by a frame.</summary>
    public void Predict()
    {
        var (transitions, before) = (Transitions, Probabilities);
        Probabilities = new double[before.Length];
        for (var to = 0; to < before.Length; to++)
        {
            for (var from = 0; from < before.Length; from++)
            {
                Origins[to, from] = Math.Max(before[from] * transitions[from, to], from == to ? MinProbability : 0);
            }

            Probabilities[to] = Normalise(Origins.Row(to));
        }
    }

    /// <summary>Bayes's rule, relative to the best model, since a hundred measurements' density leaves the range of a double.</summary>
    public void Weigh(IReadOnlyList<double> logLikelihoods)
    {
        double[] logs = [.. Probabilities.Select((probability, i) => Math.Log(probability) + logLikelihoods[i])];
        var best = logs.Max();
        Probabilities = Array.ConvertAll(logs, log => Math.Exp(log - best));
        Normalise(Probabilities);
        for (var i = 0; _learns && i < _counts.Data.Length; i++)
        {
            var (from, to) = Math.DivRem(i, logs.Length);
            _counts[from, to] += Probabilities[to] * Origins[to, from];
        }
    }

    private static double Normalise(Span<double> weights)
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
}
