namespace FactorCov.Data;

/// <summary>A file cannot be used. The message names the file, the place in it, and what to do.</summary>
/// <param name="message">The text to show to the user.</param>
/// <param name="innerException">The failure of the operating system or of a format's library, if there was one.</param>
public sealed class DataFileException(string message, Exception? innerException = null)
    : Exception(message, innerException);
