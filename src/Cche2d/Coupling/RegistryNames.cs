namespace Cche2d.Coupling;

/// <summary>
/// Further names that the CSDMS registry has for our variables, from its lists 0.8.6 and 2.0.0. Only the same
/// quantity counts: its roughness length is z₀ and not k_s, and its dissipation is per volume.
/// </summary>
internal static class RegistryNames
{
    private static readonly Dictionary<string, string[]> ByOwnName = new()
    {
        ["atmosphere_water__rainfall_volume_flux"] = ["atmosphere_rainfall_water__volume_flux"],
        ["channel_bottom_water_flow__shear_speed"] = ["channel_bottom_water_flowing__shear_speed"],
        ["channel_water_flow__manning_n_parameter"] = ["channel_water_flowing__manning-formula_n_parameter"],
        ["channel_water_x-section__volume_flow_rate"] =
        [
            "channel_water_flowing_x-section__volume_rate",
            "channel_exit_water_x-section__volume_flow_rate",
            "channel_exit_water_flowing_x-section__volume_rate",
        ],
        ["land_surface_water__volume"] = ["channel_water__volume"],
        ["land_surface_water_flow__eddy_viscosity"] = ["sea_water__eddy_viscosity"],
        ["land_surface_water_flow__froude_number"] =
        [
            "channel_water_flow__froude_number",
            "channel_water_flowing__froude_number",
        ],
        ["land_surface_water_flow__specific_turbulent_kinetic_energy"] =
        [
            "sea_water_flow__turbulent_kinetic_energy",
            "sea_water_flowing__turbulent_kinetic_energy",
        ],
        ["land_surface_water_flow__speed"] = ["land_surface_water_flowing__speed"],
        ["land_surface_water_flow__x_component_of_velocity"] =
        [
            "land_surface_water_flowing__x_component_of_velocity",
        ],
        ["land_surface_water_flow__y_component_of_velocity"] =
        [
            "land_surface_water_flowing__y_component_of_velocity",
        ],
        ["soil_surface_water__time_integral_of_infiltration_volume_flux"] =
        [
            "soil_surface_water_infiltration__time_integral_of_volume_flux",
        ],
    };

    public static string[] For(string ownName) => ByOwnName.GetValueOrDefault(ownName, []);
}
