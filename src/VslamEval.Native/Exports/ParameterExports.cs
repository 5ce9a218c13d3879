using System.Runtime.InteropServices;
using static VslamEval.Native.Exports.Boundary;
using static VslamEval.Native.Exports.CArguments;

namespace VslamEval.Native.Exports;

/// <summary>The functions that read an experiment's parameters, as <c>vslameval.h</c> declares them.</summary>
internal static unsafe class ParameterExports
{
    [UnmanagedCallersOnly(EntryPoint = "vslameval_parameter_string")]
    public static Status GetString(nint reader, nint name, nint fallback, nint* value) =>
        Guard(() =>
        {
            RequirePointer(value, nameof(value));
            var parameters = ParametersOf(reader);
            var text = parameters.GetString(RequireText(name, nameof(name)), RequireText(fallback, nameof(fallback)));
            *value = OpenReader.Of(reader).Lend(text);
        });

    [UnmanagedCallersOnly(EntryPoint = "vslameval_parameter_double")]
    public static Status GetDouble(nint reader, nint name, double fallback, double* value) =>
        Guard(() =>
        {
            RequirePointer(value, nameof(value));
            var parameters = ParametersOf(reader);
            *value = parameters.GetDouble(RequireText(name, nameof(name)), fallback);
        });

    [UnmanagedCallersOnly(EntryPoint = "vslameval_parameter_int")]
    public static Status GetInt(nint reader, nint name, int fallback, int* value) =>
        Guard(() =>
        {
            RequirePointer(value, nameof(value));
            var parameters = ParametersOf(reader);
            *value = parameters.GetInt(RequireText(name, nameof(name)), fallback);
        });

    [UnmanagedCallersOnly(EntryPoint = "vslameval_parameter_bool")]
    public static Status GetBool(nint reader, nint name, int fallback, int* value) =>
        Guard(() =>
        {
            RequirePointer(value, nameof(value));
            var parameters = ParametersOf(reader);
            var isSet = parameters.GetBool(RequireText(name, nameof(name)), fallback != 0);
            *value = isSet ? 1 : 0;
        });

    [UnmanagedCallersOnly(EntryPoint = "vslameval_parameters_reject_unused")]
    public static Status RejectUnused(nint reader) => Guard(() => ParametersOf(reader).RejectUnused());

    private static Parameters ParametersOf(nint reader) => OpenReader.Of(reader).Reader.Parameters;
}
