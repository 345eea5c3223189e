using Cche2d.Settings;

namespace Cche2d.Simulation.Fields;

/// <param name="Unit">As UDUNITS spells it.</param>
/// <param name="Csdms">The CSDMS standard name, for the BMI.</param>
/// <param name="Cf">The CF standard name, if there is one.</param>
internal sealed record FieldEntry(
    string Name,
    string Unit,
    string Description,
    string Csdms,
    string Cf = "",
    bool IsSettable = false
);

/// <summary>Every field's names and unit.</summary>
internal static class FieldCatalogue
{
    public static readonly FieldEntry[] All =
    [
        new(
            "surface",
            "m",
            "water surface",
            "land_surface_water_surface__elevation",
            "water_surface_height_above_reference_datum",
            true
        ),
        new("depth", "m", "depth", "land_surface_water__depth", "sea_floor_depth_below_sea_surface", true),
        new(
            "u",
            "m s-1",
            "velocity, x-component",
            "land_surface_water_flow__x_component_of_velocity",
            "sea_water_x_velocity",
            true
        ),
        new(
            "v",
            "m s-1",
            "velocity, y-component",
            "land_surface_water_flow__y_component_of_velocity",
            "sea_water_y_velocity",
            true
        ),
        new("speed", "m s-1", "speed", "land_surface_water_flow__speed", "sea_water_speed"),
        new("froude", "1", "Froude number", "land_surface_water_flow__froude_number"),
        new("bed", "m", "bed level", "land_surface__elevation", "altitude", true),
        new("roughness", "s m-1/3", "Manning's n", "channel_water_flow__manning_n_parameter", "", true),
        new("shear_velocity", "m s-1", "shear velocity", "channel_bottom_water_flow__shear_speed"),
        new("eddy_viscosity", "m2 s-1", "eddy viscosity", "land_surface_water_flow__eddy_viscosity"),
        new(
            "k",
            "m2 s-2",
            "turbulent kinetic energy",
            "land_surface_water_flow__specific_turbulent_kinetic_energy"
        ),
        new(
            "epsilon",
            "m2 s-3",
            "dissipation rate",
            "land_surface_water_flow__dissipation_rate_of_specific_turbulent_kinetic_energy"
        ),
        new("max_depth", "m", "greatest depth", "land_surface_water__time_max_of_depth"),
        new("bed_change", "m", "bed change", "land_surface__increment_of_elevation"),
        new(
            "bed_load_x",
            "m2 s-1",
            "bed load, x-component",
            "channel_bottom_sediment__x_component_of_z_integral_of_volume_flux"
        ),
        new(
            "bed_load_y",
            "m2 s-1",
            "bed load, y-component",
            "channel_bottom_sediment__y_component_of_z_integral_of_volume_flux"
        ),
        new(
            "concentration",
            "kg m-3",
            "suspended concentration",
            "channel_water_sediment~suspended__mass_concentration",
            "mass_concentration_of_suspended_matter_in_sea_water",
            true
        ),
        new(
            "equilibrium_concentration",
            "kg m-3",
            "equilibrium concentration",
            "channel_water_sediment~suspended__equilibrium_mass_concentration"
        ),
        new("d50", "m", "median grain size", "channel_bottom_sediment_grain__d50_diameter"),
        new("vegetation", "m-1", "frontal area of stems", "land_vegetation_stem__frontal_area_density"),
        new(
            "curvature",
            "m-1",
            "curvature that drives the spiral",
            "land_surface_water_flow__effective_curvature"
        ),
        new("tracer", "1", "tracer", "channel_water_tracer__concentration", "", true),
        new("source", "m s-1", "water source", "land_surface_water_source__volume_flux", "", true),
        new(
            "wind_stress_x",
            "Pa",
            "wind stress, x-component",
            "land_surface_air_flow__x_component_of_shear_stress",
            "surface_downward_x_stress",
            true
        ),
        new(
            "wind_stress_y",
            "Pa",
            "wind stress, y-component",
            "land_surface_air_flow__y_component_of_shear_stress",
            "surface_downward_y_stress",
            true
        ),
    ];

    /// <summary>Those that a model can give, with the roughness of its own friction law.</summary>
    public static IEnumerable<FieldEntry> Of(ModelSettings settings) =>
        All.Where(field =>
                field.Name switch
                {
                    "k" or "epsilon" => settings.Turbulence.Kind == ClosureKind.KEpsilon,
                    "d50" => settings.Sediment is not null,
                    "curvature" => settings.SecondaryFlow is not null,
                    _ => true,
                }
            )
            .Select(field =>
                field.Name == "roughness" && settings.Friction.IsLogLaw
                    ? field with
                    {
                        Unit = "m",
                        Description = "roughness height",
                        Csdms = "channel_bottom__nikuradse_roughness_length",
                    }
                    : field
            )
            .Concat(
                Enumerable
                    .Range(0, settings.Sediment?.Grading?.Options.Classes.Length ?? 0)
                    .SelectMany(OfClass)
            );

    private static FieldEntry[] OfClass(int n) =>
        [
            new(
                $"fraction_{n}",
                "1",
                $"surface fraction of class {n}",
                $"channel_bottom_sediment~class{n}__volume_fraction"
            ),
            new(
                $"concentration_{n}",
                "kg m-3",
                $"suspended concentration of class {n}",
                $"channel_water_sediment~suspended~class{n}__mass_concentration"
            ),
        ];
}
