namespace VslamEval.Files.Xml;

/// <summary>An attribute of an <see cref="Element"/>.</summary>
/// <param name="Name">The attribute's name.</param>
/// <param name="Value">Its text, as it was written.</param>
/// <param name="Place">
/// Where it was written. This may not be where its element was, since an override and the item that it overrides come
/// from different files.
/// </param>
internal readonly record struct Field(string Name, string Value, Place Place);
