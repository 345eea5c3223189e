using Cche2d.Flow.Friction;
using Cche2d.Processes;
using Cche2d.Turbulence;

namespace Cche2d.Simulation.Fields;

/// <summary>The names and units of the flow's own fields, and of all the processes'.</summary>
internal static class FieldCatalogue
{
    private const string Water = "land_surface_water";
    private const string Flow = "land_surface_water_flow";

    private static readonly FieldEntry[] OfFlow =
    [
        Settable("surface", "m", "water surface", $"{Water}_surface__elevation") with
        {
            Cf = "water_surface_height_above_reference_datum",
        },
        Settable("depth", "m", "depth", $"{Water}__depth", "sea_floor_depth_below_sea_surface"),
        Velocity("u", axis: "x"),
        Velocity("v", axis: "y"),
        new("speed", "m s-1", "speed", $"{Flow}__speed", "sea_water_speed"),
        new("froude", "1", "Froude number", $"{Flow}__froude_number"),
        Forcing("bed", "m", "bed level", "land_surface__elevation", "altitude"),
        // UDUNITS has no fractional powers, and would read s m-1/3 as a third of s/m.
        Forcing("roughness", "1", "Manning's n in SI units", "channel_water_flow__manning_n_parameter"),
        new("shear_velocity", "m s-1", "shear velocity", "channel_bottom_water_flow__shear_speed"),
        new("eddy_viscosity", "m2 s-1", "eddy viscosity", $"{Flow}__eddy_viscosity"),
        new("k", "m2 s-2", "turbulent kinetic energy", $"{Flow}__specific_turbulent_kinetic_energy"),
        new(
            "epsilon",
            "m2 s-3",
            "dissipation rate",
            $"{Flow}__dissipation_rate_of_specific_turbulent_kinetic_energy"
        ),
        new("max_depth", "m", "greatest depth", $"{Water}__time_max_of_depth"),
    ];

    private static readonly FieldEntry RoughnessHeight = Forcing(
        "roughness",
        "m",
        "roughness height",
        "channel_bottom__nikuradse_roughness_length"
    );

    public static readonly FieldEntry[] All =
    [
        .. OfFlow,
        .. ProcessRegistry.Kinds.SelectMany(kind => kind.Fields),
    ];

    /// <summary>Those that one model can give, with the roughness of its own friction law.</summary>
    public static IEnumerable<FieldEntry> Of(Hydraulics hydraulics, IEnumerable<ProcessField> ofProcesses)
    {
        var own = OfFlow.Where(Exists).Select(WithOwnRoughness);
        var entries = own.Concat(ofProcesses.Where(field => field.Exists).Select(field => field.Entry));

        // The fields of a graded bed's classes, which only some models have names for, come last.
        return entries.OrderBy(entry => !All.Any(known => known.Name == entry.Name));

        bool Exists(FieldEntry entry) =>
            entry.Name is not ("k" or "epsilon") || hydraulics.Closure is KEpsilon;

        FieldEntry WithOwnRoughness(FieldEntry entry) =>
            entry.Name == "roughness" && hydraulics.Friction is LogLaw ? RoughnessHeight : entry;
    }

    private static FieldEntry Settable(string name, string unit, string text, string csdms, string cf = "") =>
        new(name, unit, text, csdms, cf) { IsSettable = true };

    private static FieldEntry Forcing(string name, string unit, string text, string csdms, string cf = "") =>
        new(name, unit, text, csdms, cf) { IsSettable = true, IsForcing = true };

    private static FieldEntry Velocity(string name, string axis)
    {
        string csdms = $"{Flow}__{axis}_component_of_velocity";
        return Settable(name, "m s-1", $"velocity, {axis}-component", csdms, $"sea_water_{axis}_velocity");
    }
}
