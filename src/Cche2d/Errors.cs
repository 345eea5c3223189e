namespace Cche2d;

/// <summary>Input that cannot be used. The message says what is wrong and where.</summary>
internal sealed class InputException(string message) : Exception(message);

/// <summary>A run that cannot go on. The model stays at its last good step.</summary>
internal sealed class SolverException(string message) : Exception(message);
