using Cche2d.Settings;

namespace Cche2d.Processes;

/// <summary>What is known of a process before any model has one.</summary>
/// <param name="Fields">The names and units of its fields.</param>
/// <param name="Create">Reads its settings, and makes it.</param>
internal sealed record ProcessKind(
    SettingsSchema Schema,
    FieldEntry[] Fields,
    Func<ProcessSite, Process> Create
);
