namespace VslamEval.Files;

/// <summary>Something that the reader of a result must know in order to trust or interpret it.</summary>
/// <param name="Code">A fixed name for the kind of warning, such as <c>cut-off</c>, which scripts can test for.</param>
/// <param name="Message">What was found and what follows from it, in sentences for the user.</param>
internal sealed record Warning(string Code, string Message);
