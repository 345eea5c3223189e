/*
 * The struct of the CSDMS Basic Model Interface 2.0. The guard is that of the standard's own
 * header, so a framework that has included its copy keeps it.
 */
#ifndef BMI_H
#define BMI_H

#define BMI_SUCCESS 0
#define BMI_FAILURE 1

/* The bytes that a buffer for text must hold. */
#define BMI_MAX_COMPONENT_NAME 2048
#define BMI_MAX_VAR_NAME 2048
#define BMI_MAX_TYPE_NAME 2048
#define BMI_MAX_UNITS_NAME 2048

typedef struct Bmi Bmi;

struct Bmi {
    void *data; /* the library's own */
    int (*initialize)(Bmi *self, const char *config_file);
    int (*update)(Bmi *self);
    int (*update_until)(Bmi *self, double then);
    int (*finalize)(Bmi *self);
    int (*get_component_name)(Bmi *self, char *name);
    int (*get_input_item_count)(Bmi *self, int *count);
    int (*get_output_item_count)(Bmi *self, int *count);
    int (*get_input_var_names)(Bmi *self, char **names);
    int (*get_output_var_names)(Bmi *self, char **names);
    int (*get_var_grid)(Bmi *self, const char *name, int *grid);
    int (*get_var_type)(Bmi *self, const char *name, char *type);
    int (*get_var_units)(Bmi *self, const char *name, char *units);
    int (*get_var_itemsize)(Bmi *self, const char *name, int *size);
    int (*get_var_nbytes)(Bmi *self, const char *name, int *nbytes);
    int (*get_var_location)(Bmi *self, const char *name, char *location);
    int (*get_current_time)(Bmi *self, double *time);
    int (*get_start_time)(Bmi *self, double *time);
    int (*get_end_time)(Bmi *self, double *time);
    int (*get_time_units)(Bmi *self, char *units);
    int (*get_time_step)(Bmi *self, double *time_step);
    int (*get_value)(Bmi *self, const char *name, void *dest);
    int (*get_value_ptr)(Bmi *self, const char *name, void **dest_ptr);
    int (*get_value_at_indices)(Bmi *self, const char *name, void *dest, int *inds, int count);
    int (*set_value)(Bmi *self, const char *name, void *src);
    int (*set_value_at_indices)(Bmi *self, const char *name, int *inds, int count, void *src);
    int (*get_grid_rank)(Bmi *self, int grid, int *rank);
    int (*get_grid_size)(Bmi *self, int grid, int *size);
    int (*get_grid_type)(Bmi *self, int grid, char *type);
    int (*get_grid_shape)(Bmi *self, int grid, int *shape);
    int (*get_grid_spacing)(Bmi *self, int grid, double *spacing);
    int (*get_grid_origin)(Bmi *self, int grid, double *origin);
    int (*get_grid_x)(Bmi *self, int grid, double *x);
    int (*get_grid_y)(Bmi *self, int grid, double *y);
    int (*get_grid_z)(Bmi *self, int grid, double *z);
    int (*get_grid_node_count)(Bmi *self, int grid, int *count);
    int (*get_grid_edge_count)(Bmi *self, int grid, int *count);
    int (*get_grid_face_count)(Bmi *self, int grid, int *count);
    int (*get_grid_edge_nodes)(Bmi *self, int grid, int *edge_nodes);
    int (*get_grid_face_edges)(Bmi *self, int grid, int *face_edges);
    int (*get_grid_face_nodes)(Bmi *self, int grid, int *face_nodes);
    int (*get_grid_nodes_per_face)(Bmi *self, int grid, int *nodes_per_face);
};

#endif
