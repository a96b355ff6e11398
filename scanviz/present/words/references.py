"""The works that a methods paragraph may cite, by the citation that stands for each in the text."""

REFERENCES = {
    "Han et al. 2016": "Han, J., Zhu, L., Kulldorff, M. et al. (2016). Using Gini coefficient to "
    "determining optimal cluster reporting sizes for spatial scan statistics. International "
    "Journal of Health Geographics, 15, 27. doi:10.1186/s12942-016-0056-6",
    "Huang et al. 2009": "Huang, L. et al. (2009). Weighted normal spatial scan statistic for "
    "heterogeneous population data. Journal of the American Statistical Association, 104, 886–898.",
    "Ishihata and Maehara 2019": "Ishihata, M. and Maehara, T. (2019). Exact Bernoulli scan "
    "statistics using binary decision diagrams. Proceedings of the Twenty-Eighth International "
    "Joint Conference on Artificial Intelligence (IJCAI-19).",
    "Kulldorff 1997": "Kulldorff, M. (1997). A spatial scan statistic. Communications in "
    "Statistics: Theory and Methods, 26(6), 1481–1496. doi:10.1080/03610929708831995",
    "Kulldorff 2001": "Kulldorff, M. (2001). Prospective time periodic geographical disease "
    "surveillance using a scan statistic. Journal of the Royal Statistical Society A, 164, 61–72. "
    "doi:10.1111/1467-985X.00186",
    "Kulldorff et al. 2005": "Kulldorff, M., Heffernan, R., Hartman, J., Assunção, R. and "
    "Mostashari, F. (2005). A space-time permutation scan statistic for disease outbreak "
    "detection. PLoS Medicine, 2(3), e59. doi:10.1371/journal.pmed.0020059",
    "Kulldorff et al. 2006": "Kulldorff, M., Huang, L., Pickle, L. and Duczmal, L. (2006). An "
    "elliptic spatial scan statistic. Statistics in Medicine, 25, 3929–3943. doi:10.1002/sim.2490",
    "Kulldorff, Huang and Konty 2009": "Kulldorff, M., Huang, L. and Konty, K. (2009). A scan "
    "statistic for continuous data based on the normal probability model. International Journal "
    "of Health Geographics, 8, 58.",
    "Kuriki, Takahashi and Hara 2015": "Kuriki, S., Takahashi, K. and Hara, H. (2015). Recursive "
    "computation for evaluating the exact p-values of temporal and spatial scan statistics. "
    "arXiv:1511.00108",
    "Tango 2008": "Tango, T. (2008). A spatial scan statistic with a restricted likelihood ratio. "
    "Japanese Journal of Biometrics, 29(2), 75–95.",
    "Tango and Takahashi 2005": "Tango, T. and Takahashi, K. (2005). A flexibly shaped spatial "
    "scan statistic for detecting clusters. International Journal of Health Geographics, 4, 11. "
    "doi:10.1186/1476-072X-4-11",
}
