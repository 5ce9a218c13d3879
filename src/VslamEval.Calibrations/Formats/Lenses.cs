using VslamEval.Calibrations.Documents;
using VslamEval.Files;

namespace VslamEval.Calibrations.Formats;

/// <summary>
/// Maps other tools' lens models to ours. A model is taken only where ours projects every point to the same pixel.
/// </summary>
internal static class Lenses
{
    /// <summary>OpenCV's list is k1 k2 p1 p2, then k3, then the terms of three further models.</summary>
    private const int RadialTangentialTerms = 5;

    private const int RationalTerms = 8;
    private const int ThinPrismTerms = 12;
    private const int TiltedTerms = 14;

    /// <summary>Reads a lens from the name of its model and the list of its coefficients.</summary>
    public static Distortion? Read(Node model, Node coefficients)
    {
        switch (Normalized(model.Word()))
        {
            case "radtan" or "radialtangential" or "plumbbob" or "rationalpolynomial" or "brownconrady":
                return ReadRadialTangential(coefficients);
            case "equidistant" or "equi" or "fisheye" or "kannalabrandt" or "kannalabrandt4" or "kannalabrandt8":
                return ReadEquidistant(coefficients);
            case "none" or "" when coefficients.Reals().All(term => term == 0):
                return null;
            case "none" or "":
                throw model.Error($"{model.Name} names no model, but there are {coefficients.Name}. Name their model.");
            default:
                throw Lacking(model);
        }
    }

    /// <summary>Reads OpenCV's list of coefficients. Those of its further models must be zero.</summary>
    public static Distortion? ReadRadialTangential(Node coefficients)
    {
        var terms = coefficients.Reals();
        if (terms.Length is not (0 or 4 or RadialTangentialTerms or RationalTerms or ThinPrismTerms or TiltedTerms))
        {
            throw coefficients.Error(
                $"{coefficients.Name} has {terms.Length} numbers, and needs k1, k2, p1, p2 and perhaps k3. Correct it."
            );
        }

        var lastUsed = Array.FindLastIndex(terms, term => term != 0);
        if (lastUsed >= RadialTangentialTerms)
        {
            var model = lastUsed switch
            {
                < RationalTerms => "rational_polynomial, with k4 to k6",
                < ThinPrismTerms => "thin prism, with s1 to s4",
                _ => "tilted sensor, with τx and τy",
            };
            throw Lacking(model, coefficients.Place);
        }

        if (lastUsed < 0)
        {
            return null;
        }

        var k3 = terms.ElementAtOrDefault(4);
        return new RadialTangential(K1: terms[0], K2: terms[1], P1: terms[2], P2: terms[3], K3: k3);
    }

    /// <summary>Reads k1 to k4. Some drivers fill the list up with zeros.</summary>
    public static Equidistant ReadEquidistant(Node coefficients)
    {
        if (coefficients.Reals() is not [var k1, var k2, var k3, var k4, .. var rest] || rest.Any(term => term != 0))
        {
            throw coefficients.Error($"{coefficients.Name} needs k1 to k4 of the equidistant model. Correct it.");
        }

        return new Equidistant(k1, k2, k3, k4);
    }

    /// <summary>Reads the keys k1, k2, p1, p2 and k3 after a prefix. One that is left out is zero.</summary>
    public static RadialTangential? RadialTangentialFromKeys(Node map, string prefix = "")
    {
        double Term(string name) => map.Find(prefix + name)?.Real() ?? 0;

        if (Term("k4") != 0 || Term("k5") != 0 || Term("k6") != 0)
        {
            throw Lacking(
                "rational_polynomial, with k4 to k6",
                map.Require($"{prefix}k4", $"{prefix}k5", $"{prefix}k6").Place
            );
        }

        var lens = new RadialTangential(Term("k1"), Term("k2"), Term("p1"), Term("p2"), Term("k3"));
        return lens == new RadialTangential(K1: 0, K2: 0, P1: 0, P2: 0, K3: 0) ? null : lens;
    }

    /// <summary>Reads the keys k1 to k4 after a prefix.</summary>
    public static Equidistant EquidistantFromKeys(Node map, string prefix = "")
    {
        double Term(string name) => map.Require(prefix + name).Real();

        return new Equidistant(Term("k1"), Term("k2"), Term("k3"), Term("k4"));
    }

    /// <summary>A model's name in lower case, without the marks that writers put between its words.</summary>
    public static string Normalized(string model) =>
        string.Concat(model.Where(char.IsLetterOrDigit)).ToLowerInvariant();

    /// <summary>Creates the error for a model that we do not have, for the caller to throw.</summary>
    public static InputException Lacking(Node model) =>
        model.Word().Length == 0
            ? model.Error($"{model.Name} is empty. Name the model.")
            : Lacking(Excerpt.Of(model.Word()), model.Place);

    /// <inheritdoc cref="Lacking(Node)"/>
    public static InputException Lacking(string model, Place place) =>
        place.Error(
            $"the lens model is \"{model}\", which VslamEval does not have. Calibrate the camera as a pinhole with "
                + "radial-tangential or equidistant distortion, or undistort the images and give their pinhole camera."
        );
}
