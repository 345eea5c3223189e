using Cche2d.Flow.Boundaries;
using Cche2d.Forcings;
using Cche2d.Settings;

namespace Cche2d.Processes;

/// <summary>A value in time that users can replace by name, while the model runs.</summary>
/// <param name="Forcing">The present one; null if there is none.</param>
/// <param name="Set">Checks a value, puts it in force, and keeps it in the stored settings.</param>
internal sealed record Control(string Name, Func<Forcing?> Forcing, Action<Setting> Set)
{
    /// <summary>Its standard name and unit in the BMI; null if it is not offered there.</summary>
    public (string Csdms, string Unit)? Exchange { get; init; }

    /// <summary>Null if its water can bring nothing.</summary>
    public LoadControl? Loads { get; init; }
}

/// <summary>
/// What the water of an item in a list of settings, such as a boundary or a source, brings.
/// </summary>
/// <param name="List">The list's key.</param>
/// <param name="Values">By <see cref="Load"/>.</param>
/// <param name="Read">Checks a value.</param>
internal sealed record LoadControl(
    string List,
    int Item,
    Forcing?[] Values,
    Func<Load, Setting, Forcing?> Read
);
