# What the released chapters ask of `Chapter.code` and `Chapter.claims`. Readers keep copies.
synthesis:
  code: [synthesis.admm.clip_sidelobes, synthesis.admm.shrink_main_lobe, synthesis.admm.admm]
  statements: [disc_holds_sector, beats_sphere, admm_is_optimal, always_feasible]
  numbers: [largest_radius, smallest_radius, smallest_ratio, largest_ratio]
  others: [curve_values, absolute_times]
capon:
  code: [capon.paper.update_error, capon.paper.algorithm_1, capon.paper.Canceller.update, capon.paper.algorithm_2,
    capon.admm.shrink]
  statements: [splits, scb_distorts, rcb_nulls, g_against_s, sg_between, all_lower, g_narrowest, sg_deepest,
    scb_poor, alike_at_low_snr, loss_at_high_snr, few_snapshots, wider_nulls, adjacent_lower, wider_lobe,
    lobes_intact, nulls_fill, hull_deeper_still]
  numbers: [rcb_speed, sg_speed, admm_better, s_below_cbf, sg_width, cbf_level, rcb_level, s_level,
    g_level, sg_level, sinr_gain, hull_deeper]
  others: []
selection:
  code: [selection.steps.shrink, selection.steps.project, selection.steps.smooth, selection.relaxed.search_penalty,
    selection.tree.condition, selection.bound.ceiling]
  statements: [first_monotone, second_not_monotone, second_faster, theorem_holds, rho_within_bound,
    deepest_nulls, above_convex, random_beats_nested, whole_array_loses, snr_above_layouts, snr_above_convex,
    snapshots_above_layouts, snapshots_above_convex, sensors_above_layouts, sensors_above_convex, all_meet,
    kept_above_rest]
  numbers: [feasible_minimum, first_reaches_one, second_reaches_one, admm_seconds, sdr_over_admm, sca_over_admm,
    sca_growth, table_whole_array, table_oracle_best, table_admm, table_sdr, table_sdr_v, table_sca,
    table_compact, table_random, table_coprime, table_nested, table_sparse, table_oracle_worst, sdr_v_over_sdr,
    near_best, near_optimum, dip, above_layouts]
  others: [admm_growth]
deconvolution:
  code: [deconvolution.coherent.gradient_step, deconvolution.prior.noise_level, deconvolution.kernels.block_variances,
    deconvolution.coherent.mmse_mapping, deconvolution.slices.momenta, deconvolution.posterior.factorised,
    deconvolution.posterior.beam_noise]
  statements: [cbf_merges, only_cfista, baselines_low, nnls_scores, clean_fails, flat_above_20, steep_below_20,
    high_snr_paper, high_snr_auto, rl_fastest, cbf_thick, even_paper, even_auto]
  numbers: [five_iterations, paper_resolves, auto_resolves, paper_level, auto_level, cbf_width, cbf_ssr,
    cbf_error, damas2_width, damas2_ssr, damas2_error, clean_width, clean_ssr, clean_error, rl_width,
    rl_ssr, rl_error, fista_width, fista_ssr, fista_error, paper_width, paper_ssr, paper_error, auto_width,
    auto_ssr, auto_error, quiet_fista, quiet_paper, quiet_auto, zero_db_paper, zero_db_auto, damas2_psnr,
    nnls_psnr, clean_psnr, rl_psnr, fista_psnr, paper_psnr, paper_lead, auto_lead, damas2_time, nnls_time,
    clean_time, rl_time, paper_time, auto_time]
  others: []
fda:
  code: [fda.problem.Problem.filters, fda.alternating.WaveformCost.products, fda.alternating.WaveformCost.__call__,
    fda.manifold.project, fda.manifold.move, fda.manifold.polak_ribiere, fda.manifold.wolfe_search,
    fda.manifold.conjugate_gradient, fda.kernels.reduced_sinr, fda.bound.certificate]
  statements: [gradient_decays, sinr_rises, optimal_on_table1, optimal_on_swarms, points_and_nulls,
    uniform_repeats, others_do_not, four_beams, swarm_nulled, region_nulled, rival_lacks_nulls]
  numbers: [final_sinr, passes_needed, time_mvdr, time_admm, time_sdr, angle_notch, range_notch, angle_width,
    range_width, over_nccb, over_mvdr, over_admm, over_asm_admm, over_sdr, angle_for_every_law, angle_without,
    uniform_range, symlog_range, random_range, range_narrows]
  others: [baseline_widths]
