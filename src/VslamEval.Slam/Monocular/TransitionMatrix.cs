using System.Globalization;
using VslamEval.Numerics.Dense;
using VslamEval.Slam.Systems;

namespace VslamEval.Slam.Monocular;

/// <summary>Reads the parameter <c>transitions</c>: the probabilities of switching between motion models.</summary>
internal static class TransitionMatrix
{
    // A row may miss 1 by this much, as rounded numbers do. It is then normalised.
    private const double RowSumTolerance = 0.011;

    /// <summary>
    /// One number is the probability of keeping the model, with the rest shared evenly. Otherwise the text is the whole
    /// matrix by rows.
    /// </summary>
    /// <exception cref="FormatException">The text is neither.</exception>
    public static Matrix Parse(string text, int modelCount)
    {
        var numbers = Array.ConvertAll(Settings.SplitList(text), ParseProbability);
        var entryCount = modelCount * modelCount;
        if (numbers.Length != 1 && numbers.Length != entryCount)
        {
            throw new FormatException(
                $"there are {numbers.Length} numbers for {modelCount} models. "
                    + $"Give the probability of keeping a model, or all {entryCount} by rows, with decimal points."
            );
        }

        if (modelCount == 1)
        {
            return Matrix.Identity(1);
        }

        var matrix = new Matrix(modelCount, modelCount);
        for (var from = 0; from < modelCount; from++)
        {
            var row = matrix.Row(from);
            if (numbers is [var keepProbability])
            {
                row.Fill((1 - keepProbability) / (modelCount - 1));
                row[from] = keepProbability;
            }
            else
            {
                numbers.AsSpan(from * modelCount, modelCount).CopyTo(row);
            }

            NormaliseRow(row, rowNumber: from + 1);
        }

        return matrix;
    }

    private static double ParseProbability(string word)
    {
        var isNumber = double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out var number);
        if (!isNumber || number is not (>= 0 and <= 1))
        {
            throw new FormatException($"\"{word}\" is no probability. Give numbers from 0 to 1.");
        }

        return number;
    }

    private static void NormaliseRow(Span<double> row, int rowNumber)
    {
        var sum = ModelChain.Normalise(row);
        if (Math.Abs(sum - 1) > RowSumTolerance)
        {
            throw new FormatException(
                $"row {rowNumber} adds up to {sum.ToString("G4", CultureInfo.InvariantCulture)}. "
                    + "A row holds the probabilities of going from one model to each, so make it add up to 1."
            );
        }
    }
}
