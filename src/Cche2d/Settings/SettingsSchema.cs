namespace Cche2d.Settings;

/// <summary>What processes add to the settings of the flow.</summary>
/// <param name="Keys">At the top level.</param>
/// <param name="MapPaths">
/// The settings that take values by node or cell, and so may name a raster file.
/// </param>
internal sealed record SettingsSchema(string[] Keys, string[] MapPaths)
{
    public SettingsSchema With(SettingsSchema other) =>
        new([.. Keys, .. other.Keys], [.. MapPaths, .. other.MapPaths]);
}
