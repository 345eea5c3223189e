namespace Cche2d;

/// <summary>Input that cannot be used. The message says what is wrong and where.</summary>
public sealed class InputException(string message) : Exception(message)
{
    /// <summary>The path of the setting at fault, by which a case file finds its line.</summary>
    public string? Setting { get; init; }
}

/// <summary>A run that cannot go on. The model stays at its last good step.</summary>
public sealed class SolverException(string message) : Exception(message);
