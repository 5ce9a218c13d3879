using System.Reflection;
using VslamEval.Files.Xml;

namespace VslamEval.Evaluation.Graph;

/// <summary>Loads the steps that a user has written as a .NET class library.</summary>
internal static class StepAssembly
{
    /// <summary>Creates one of each public class in the assembly that implements the interface of a step.</summary>
    /// <param name="path">The assembly's file.</param>
    /// <param name="manifest">The manifest that names it, which errors lead the user to.</param>
    public static List<IEvaluationStep> LoadSteps(string path, Element manifest)
    {
        try
        {
            var stepTypes = Assembly.LoadFrom(path).GetExportedTypes().Where(IsStep).ToList();
            if (stepTypes.Count == 0)
            {
                throw manifest.Error($"{path} has no public class that implements IEvaluationStep. Add one.");
            }

            return stepTypes.ConvertAll(type => (IEvaluationStep)Activator.CreateInstance(type)!);
        }
        catch (Exception e) when (IsFaultOfAssembly(e))
        {
            // What a constructor throws arrives wrapped in another exception.
            var reason = (e.InnerException ?? e).Message.TrimEnd();
            throw manifest.Error(
                $"{path} cannot be loaded: {reason} Build it against this version of VslamEval.Core, with a "
                    + "constructor that takes nothing."
            );
        }
    }

    private static bool IsStep(Type type) => !type.IsAbstract && type.IsAssignableTo(typeof(IEvaluationStep));

    private static bool IsFaultOfAssembly(Exception e) =>
        e
            is BadImageFormatException
                or IOException
                or MissingMethodException
                or TypeLoadException
                or TargetInvocationException;
}
