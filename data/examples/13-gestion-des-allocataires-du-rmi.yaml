# ISDF (2008), gathered from the element examples in chapters 5 and 6.
# Credit: International Council on Archives (ICA); supplied by the Direction des Archives de France.
# Narrative text is a model-written summary.
functions:
  - identifier: FR/DAF/0000000020
    type: Activité
    authorised_name: Gestion des allocataires du revenu minimum d'insertion
    parallel_names@ja: 再就職促進最低所得保障の管理
    dates: "1988 - ..."
    description: >-
      Suivi des bénéficiaires du RMI, aide destinée aux adultes d'âge actif dont les revenus sont
      nuls ou sous un seuil réglementaire. Le département l'administre ; la CAF ou la MSA la paie.
    history: >-
      Des essais locaux ont ouvert la voie : le Minimum social garanti de Besançon (1968), puis le
      Complément local de ressources de Rennes. Le dispositif national, créé le 1er décembre 1988
      (loi n° 88-1088), entre en vigueur le 15 du même mois.
    legislation:
      - Loi du 18 décembre 2003 (RMI confié aux conseils généraux)
    institution:
      - FR/DAF
      - Direction des Archives de France
    rules:
      - >-
        ISDF – Norme internationale pour la description des fonctions, 1re éd., Conseil
        international des Archives, 2008
    status: Notice validée
    level_of_detail: Notice complète
    maintenance_dates:
      - "Date de création: 2007-05-11"
    language: fre
    sources:
      - Vie publique, www.vie-publique.fr/ (consulté en mars 2007)
    maintenance_notes: >-
      Rédaction : Direction des Archives de France.
    relationships:
      - relation: Relation hiérarchique
        target_name: Aide sociale
        target_type: Fonction
      - relation: performed by
        target_name: Conseils généraux
        target_type: Corporate body
        description: >-
          Seuls responsables du RMI et du revenu minimum d'activité (RMA) à compter du 1er janvier
          2004.
        dates: "2004 - ..."
      - relation: performed by
        target_name: Caisses d'allocations familiales
        target_type: Corporate body
        description: >-
          Paient l'allocation une fois les droits ouverts par le département.
      - relation: performed by
        target_name: Caisses de mutualité sociale agricole
        target_type: Corporate body
        description: >-
          Paient l'allocation une fois les droits ouverts par le département.
      - relation: documented by
        target_identifier: FRAD013/1955 W
        target_name: >-
          Versement du Conseil général des Bouches du Rhône (services d'action sanitaire et sociale)
