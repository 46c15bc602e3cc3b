add_library(wadg_support OBJECT basics.c files.c launcher.c locale.c plain.c process.c signals.c text.c)
add_library(wadg_options OBJECT options.c)
wadg_configure(wadg_support)
wadg_configure(wadg_options)
