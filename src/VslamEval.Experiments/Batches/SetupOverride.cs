using VslamEval.Files;
using VslamEval.Files.Xml;

namespace VslamEval.Experiments.Batches;

/// <summary>
/// Puts a varied value such as <c>camera.shutter</c> into a setup's XML, as if the setup's own element had that
/// attribute. The setup's reader then checks it, and its errors point at the <c>vary</c> element.
/// </summary>
internal static class SetupOverride
{
    private static readonly string[] SetupParts = ["scene", "camera", "trajectory", "options", "declare"];

    public static Element Apply(Element setup, Field varied)
    {
        if (varied.Name.Split('.') is not [var part, var attributeName] || !SetupParts.Contains(part))
        {
            throw CannotBeVaried(varied);
        }

        // A declaration is a child of the scene, and every other part is a child of the setup.
        var elementName = part == "declare" ? "scene" : part;
        var element = setup.Child(elementName) ?? new Element(elementName, varied.Place, fields: [], children: []);
        var attribute = varied with { Name = attributeName };
        var changed = part == "declare" ? WithDeclaration(element, attribute) : WithAttribute(element, attribute);

        var otherChildren = setup.Children.Where(child => child != element);
        return setup.WithChildren([.. otherChildren, changed]);
    }

    private static Element WithAttribute(Element element, Field attribute)
    {
        var changed = element.With(attribute);

        // A trajectory from another source replaces the keyframes that were written inline.
        if (element.Name == "trajectory" && attribute.Name == "source")
        {
            return changed.WithChildren([]);
        }

        return changed;
    }

    /// <summary>Declares a number or a text in the scene, in place of an earlier declaration of that name.</summary>
    private static Element WithDeclaration(Element scene, Field declared)
    {
        var isNumber = Number.TryParse(declared.Value, out double _);
        var nameField = new Field("name", declared.Name, declared.Place);
        var valueField = declared with { Name = isNumber ? "number" : "text" };
        var declaration = new Element("declare", declared.Place, [nameField, valueField], children: []);

        var otherChildren = scene.Children.Where(child => child.OptionalText("name") != declared.Name);
        return scene.WithChildren([.. otherChildren, declaration]);
    }

    private static InputException CannotBeVaried(Field varied)
    {
        var hint = Spelling.DidYouMean(varied.Name, [SweepPoint.NoiseName, SweepPoint.SeedName]);
        return varied.Place.Error(
            $"\"{varied.Name}\" cannot be varied here.{hint} "
                + "Vary noise, seed, sensor.NAME, a setup's attribute such as camera.shutter, or declare.NAME; "
                + "a system's parameter is varied inside its <system>."
        );
    }
}
